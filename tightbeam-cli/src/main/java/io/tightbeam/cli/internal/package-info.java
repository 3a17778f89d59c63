/** What subcommands share, those that other modules add included. */
@NullMarked
package io.tightbeam.cli.internal;

import org.jspecify.annotations.NullMarked;
