/** A test as data: steps, and the literals that they take. */
package fdg.nearby.variant;
