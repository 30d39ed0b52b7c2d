/** Stage 6: writes a variant as a JUnit test. */
package fdg.nearby.source;
