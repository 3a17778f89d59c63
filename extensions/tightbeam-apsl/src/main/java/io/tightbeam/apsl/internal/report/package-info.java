/** Draws actors, and writes the page of a run. A page is one file, with no script and nothing to fetch. */
@NullMarked
package io.tightbeam.apsl.internal.report;

import org.jspecify.annotations.NullMarked;
