/**
 * Regular expressions as automata over code points.
 *
 * <p>The JDK's cannot say whether a prefix may still match, nor write a string of a given length that matches one pattern
 * and avoids another. Matching here takes linear time, and building an automaton is bounded.
 */
@NullMarked
package io.tightbeam.apsl.internal.regex;

import org.jspecify.annotations.NullMarked;
