package io.tightbeam.sample;

import io.tightbeam.frame.Beamable;

/** The ping's text in capitals, and how many pings this server has had. */
@Beamable
record Pong(String text, long count) {}
