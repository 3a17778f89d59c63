package io.tightbeam.rust.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Optional.empty;

import io.tightbeam.colony.internal.ColonyDialect;
import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.colony.internal.WorkRequest;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Address;
import java.util.List;
import java.util.OptionalLong;

/** Colonies as tightbeam-rs has them: a gateway dials each servlet, and no message has room for our extras. */
public final class RustColony implements ColonyDialect {
    private static final int REGISTER = Tags.explicit(0);
    private static final int UPDATE = Tags.explicit(1);

    @Override
    public String name() {
        return RustFrames.NAME;
    }

    @Override
    public boolean addressPerServlet() {
        return true;
    }

    @Override
    public boolean isHiveRequest(DerReader message) {
        return message.nextIs(REGISTER) || message.nextIs(UPDATE);
    }

    /** A receiver takes each order once from a signer, whatever the message, so all of them rise under one id. */
    @Override
    public String frameId(String usual) {
        return "colony";
    }

    @Override
    public boolean needsReplyFrame() {
        return true;
    }

    @Override
    public Object outgoing(Object message) {
        if (message instanceof HiveRequest request) {
            return plain(request);
        }
        if (message instanceof CommandReply reply) {
            return plain(reply);
        }
        if (message instanceof HiveRequest.Reply reply) {
            return new HiveRequest.Reply(reply.status(), reply.hiveId(), empty());
        }
        if (message instanceof WorkRequest.Reply reply) {
            return new WorkRequest.Reply(reply.status(), reply.payload(), empty(), empty());
        }
        if (message instanceof Command.Activate) {
            throw new CallException(Status.INVALID, "Dialect '" + name() + "' has no activate command", true, null);
        }
        return message;
    }

    private static HiveRequest plain(HiveRequest request) {
        if (request instanceof HiveRequest.Register register) {
            return new HiveRequest.Register(
                    register.address(), plain(register.servlets()), register.metadata(), OptionalLong.empty());
        }
        if (request instanceof HiveRequest.Update update) {
            return new HiveRequest.Update(update.hiveId(), plain(update.added()), update.removed());
        }
        // There is no message for leaving; a hive registers nothing, and its lease then runs out.
        Address address = ColonyUrns.addressOfHive(((HiveRequest.Deregister) request).hiveId());
        return new HiveRequest.Register(address.toString().getBytes(UTF_8), List.of(), empty(), OptionalLong.empty());
    }

    private static CommandReply plain(CommandReply reply) {
        if (reply instanceof CommandReply.Heartbeat beat) {
            return new CommandReply.Heartbeat(beat.status(), beat.utilization(), beat.instances(), empty());
        }
        if (reply instanceof CommandReply.Spawn spawn) {
            return new CommandReply.Spawn(spawn.status(), spawn.address(), spawn.servletId(), empty());
        }
        if (reply instanceof CommandReply.ListServlets list) {
            return new CommandReply.ListServlets(list.status(), plain(list.servlets()), empty());
        }
        return new CommandReply.Stop(reply.status(), empty());
    }

    private static List<ServletInfo> plain(List<ServletInfo> servlets) {
        return servlets.stream()
                .map(info -> new ServletInfo(info.id(), info.address(), info.signer(), empty()))
                .toList();
    }
}
