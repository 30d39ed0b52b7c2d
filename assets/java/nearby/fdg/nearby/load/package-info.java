/** Stage 1: loads the project's classes, rewritten to report to the recorder and the guards. */
package fdg.nearby.load;
