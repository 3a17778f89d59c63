package io.tightbeam.speed;

import io.tightbeam.transport.TransportContract;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.Transports;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.spi.Listener;
import io.tightbeam.transport.internal.spi.Transport;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

class SpeedTransportTest extends TransportContract {
    private final List<SpeedNode> nodes = new ArrayList<>();

    @TempDir
    Path directory;

    @BeforeEach
    @Override
    protected void start() {
        nodes.add(SpeedNode.builder("bank", directory, Nodes.KEY)
                .allow("shop")
                .build()
                .start());
        nodes.add(SpeedNode.builder("shop", directory, Nodes.KEY).build().start());
        super.start();
    }

    @AfterEach
    @Override
    protected void nothingIsLeftHeld() {
        try {
            super.nothingIsLeftHeld();
        } finally {
            nodes.forEach(SpeedNode::close);
        }
    }

    @Override
    protected Transport transport() {
        return Transports.of(address());
    }

    @Override
    protected Address address() {
        return Addresses.parse("speed:bank");
    }

    @Override
    protected Listener listen(Address address) {
        return super.listen(Addresses.parse(nodes.get(0).addressOf(address.host())));
    }

    @Override
    protected CallChannel open(Address address) {
        return super.open(Addresses.parse(nodes.get(1).addressOf(address.host())));
    }
}
