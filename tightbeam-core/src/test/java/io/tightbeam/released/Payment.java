package io.tightbeam.released;

/** The message of most stored frames. */
record Payment(String from, String to, long cents) {
    static final Payment STORED = new Payment("ada", "bob", 1250);
}
