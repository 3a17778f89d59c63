package io.tightbeam.internal.util;

import java.util.concurrent.Flow;

/** Helpers for keeping the rules of {@link Flow}. */
public final class Publishers {
    public static final Flow.Subscription IDLE = new Flow.Subscription() {
        @Override
        public void request(long count) {}

        @Override
        public void cancel() {}
    };

    private Publishers() {}

    /** Refuses a subscriber. The rules require {@code onSubscribe} before {@code onError}. */
    public static void refuse(Flow.Subscriber<?> subscriber, Throwable why) {
        subscriber.onSubscribe(IDLE);
        subscriber.onError(why);
    }

    /** Adds demand, which stays at the maximum once it gets there. */
    public static long addDemand(long demand, long more) {
        long sum = demand + Math.max(0, more);
        return sum < 0 ? Long.MAX_VALUE : sum;
    }
}
