package io.tightbeam.spring.internal.replay;

import io.tightbeam.servlet.ReplayStore;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;

/**
 * A key for each frame, and for each signer a sorted set that counts its frames. Both expire by themselves. This is the
 * only class that needs Spring Data Redis.
 */
final class RedisLedger implements Ledger {
    private static final RedisScript<String> ENTER = RedisScript.of("""
            local holder = redis.call('GET', KEYS[1])
            if holder then
              return holder == ARGV[1] and 'FRESH' or 'REPEAT'
            end
            local time = redis.call('TIME')
            local now = time[1] * 1000 + math.floor(time[2] / 1000)
            local lifetime = tonumber(ARGV[2])
            -- The first write decides whether a full Redis refuses the script, so it must be one that takes memory.
            redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
            redis.call('ZREMRANGEBYSCORE', KEYS[2], '-inf', now)
            if redis.call('ZCARD', KEYS[2]) >= tonumber(ARGV[3]) then
              redis.call('DEL', KEYS[1])
              return 'FULL'
            end
            redis.call('ZADD', KEYS[2], now + lifetime, ARGV[1])
            if redis.call('PTTL', KEYS[2]) < lifetime then
              redis.call('PEXPIRE', KEYS[2], ARGV[2])
            end
            return 'FRESH'
            """, String.class);

    private static final RedisScript<Long> WITHDRAW = RedisScript.of("""
            if redis.call('GET', KEYS[1]) == ARGV[1] then
              redis.call('DEL', KEYS[1])
            end
            return redis.call('ZREM', KEYS[2], ARGV[1])
            """, Long.class);

    private final RedisConnectionFactory connections;
    private final StringRedisTemplate redis;
    private final String prefix;
    private final String perSigner;
    private final AtomicBoolean readOnly = new AtomicBoolean();

    private RedisLedger(RedisConnectionFactory connections, String prefix, int perSigner) {
        this.connections = connections;
        this.redis = new StringRedisTemplate(connections);
        this.prefix = prefix;
        this.perSigner = Integer.toString(perSigner);
    }

    /** Returns a ledger on the application's Redis, if it has one. */
    static Optional<Ledger> find(BeanFactory beans, String prefix, int perSigner) {
        return Optional.ofNullable(
                        beans.getBeanProvider(RedisConnectionFactory.class).getIfAvailable())
                .map(connections -> new RedisLedger(connections, prefix, perSigner));
    }

    @Override
    public ReplayStore.Result enter(Claim claim) {
        String lifetime = Long.toString(Math.max(1, claim.lifetime().toMillis()));
        return ReplayStore.Result.valueOf(run(ENTER, claim, claim.token(), lifetime, perSigner));
    }

    @Override
    public void withdraw(Claim claim) {
        run(WITHDRAW, claim, claim.token());
    }

    /** A demoted primary keeps its connections open, so no client would leave it by itself. */
    @Override
    public void leaveReadOnlyNode() {
        if (!readOnly.getAndSet(false)) {
            return;
        }
        // Having the node hang up also ends a pooled connection, which closing would only hand back to its pool.
        try (RedisConnection connection = connections.getConnection()) {
            connection.execute("QUIT");
        } finally {
            // Given a list of nodes, Lettuce asks for their roles only when it makes a new connection.
            if (connections instanceof LettuceConnectionFactory lettuce) {
                lettuce.resetConnection();
            }
        }
    }

    private <T> T run(RedisScript<T> script, Claim claim, Object... arguments) {
        try {
            return redis.execute(script, keys(claim), arguments);
        } catch (RuntimeException e) {
            if (String.valueOf(NestedExceptionUtils.getMostSpecificCause(e).getMessage())
                    .contains("READONLY")) {
                readOnly.set(true);
            }
            throw e;
        }
    }

    /** The braces keep a signer's keys in one slot of a Redis Cluster, as a script needs. */
    private List<String> keys(Claim claim) {
        String signer = prefix + "{" + claim.signer() + "}";
        return List.of(signer + ":" + claim.frame(), signer);
    }
}
