/** Runs a variant by reflection, for any stage that must know what it does. */
package fdg.nearby.replay;
