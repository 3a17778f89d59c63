/** The plug-ins that come with APSL, which the bundled specifications declare as extensions. */
@NullMarked
package io.tightbeam.apsl.internal.plugins;

import org.jspecify.annotations.NullMarked;
