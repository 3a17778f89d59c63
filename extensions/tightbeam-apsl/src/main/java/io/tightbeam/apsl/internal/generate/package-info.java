/** Makes valid and invalid instances of messages from a seed. */
@NullMarked
package io.tightbeam.apsl.internal.generate;

import org.jspecify.annotations.NullMarked;
