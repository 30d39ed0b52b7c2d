/** What reflection says of the project's classes and members. */
package fdg.nearby.reflect;
