package io.tightbeam.internal.util;

import java.util.concurrent.Flow;

/** The small rules of {@link Flow}. */
public final class Publishers {
    public static final Flow.Subscription IDLE = new Flow.Subscription() {
        @Override
        public void request(long count) {}

        @Override
        public void cancel() {}
    };

    private Publishers() {}

    /** Turns a subscriber away, in the order that the rules demand. */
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
