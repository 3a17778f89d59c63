package io.tightbeam.der.internal;

import java.util.Collection;

/** A set of tags that is tested without boxing. */
record TagSet(boolean[] members) {
    /** How many one-octet tags there are. */
    static final int TAGS = 256;

    static TagSet of(Collection<Integer> tags) {
        boolean[] members = new boolean[TAGS];
        tags.forEach(tag -> members[tag] = true);
        return new TagSet(members);
    }

    boolean contains(int tag) {
        return members[tag];
    }
}
