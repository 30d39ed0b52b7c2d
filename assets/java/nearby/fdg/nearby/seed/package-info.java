/** Stage 3: cuts from a trace the few steps that lead to the failure. Such a seed is what variants are made from. */
package fdg.nearby.seed;
