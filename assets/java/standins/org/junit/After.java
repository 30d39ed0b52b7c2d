package org.junit;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** A stand-in: see {@link Test}. */
@Retention(RetentionPolicy.RUNTIME)
public @interface After {}
