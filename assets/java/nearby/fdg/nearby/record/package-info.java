/** Stage 2: runs a failing test, and keeps the calls that it makes as a trace. */
package fdg.nearby.record;
