/** What rewritten classes call, so that a variant cannot hang, do harm or leave state behind. */
package fdg.nearby.guard;
