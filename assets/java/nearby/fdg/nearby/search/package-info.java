/** Stage 5: tries many edits, gives each an assertion, and keeps the easiest for each set of suspect lines. */
package fdg.nearby.search;
