package io.tightbeam.benchmarks.contenders;

import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import io.tightbeam.benchmarks.load.Echo;
import java.io.IOException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Unary calls with gRPC-java. */
public final class GrpcEcho implements Echo {
    private final Grpc grpc;

    public GrpcEcho(Keys keys, boolean direct) throws IOException {
        grpc = new Grpc(
                keys, direct, MethodDescriptor.MethodType.UNARY, ServerCalls.asyncUnaryCall((payload, reply) -> {
                    reply.onNext(payload);
                    reply.onCompleted();
                }));
    }

    @Override
    public void call(byte[] payload, BiConsumer<byte @Nullable [], @Nullable Throwable> reply) {
        ClientCalls.asyncUnaryCall(grpc.newCall(), payload, new StreamObserver<>() {
            private byte @Nullable [] value;

            @Override
            public void onNext(byte[] given) {
                value = given;
            }

            @Override
            public void onError(Throwable failure) {
                reply.accept(null, failure);
            }

            @Override
            public void onCompleted() {
                reply.accept(value, null);
            }
        });
    }

    @Override
    public void close() {
        grpc.close();
    }
}
