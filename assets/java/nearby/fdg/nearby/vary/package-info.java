/** Stage 4: makes one small random edit to a variant. */
package fdg.nearby.vary;
