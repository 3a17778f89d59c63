package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.csp.ModelChecker;
import io.tightbeam.test.csp.Semantics;
import io.tightbeam.test.csp.Transition;
import java.util.List;
import org.junit.jupiter.api.Test;

class ActorTest extends Specs {
    @Test
    void eachSendHasAStateOfItsOwnAndEachBranchATransition() {
        CspProcess process = actor("""
                init state S where
                  on X do send P send Q next T or do continue
                  anytime do send R quit
                end
                state T where anytime do next S end""").process("A");

        assertThat(process.transitions())
                .map(Transition::toString)
                .containsExactlyInAnyOrder(
                        "S --?X--> S/X/1",
                        "S/X/1 --!P--> S/X/1.2",
                        "S/X/1.2 --!Q--> T",
                        "S --?X--> S",
                        "S --(anytime)--> S/anytime/1",
                        "S/anytime/1 --!R--> quit",
                        "T --(anytime)--> S");
        assertThat(process.validate("?X", "!P", "!Q", "!R")).hasPassed();
    }

    @Test
    void otherwiseStandsForEveryOtherMessageAndForInvalidOnes() {
        CspProcess process = actor("init state S where otherwise do quit  on X do continue  on Y do continue end")
                .process("A");

        assertThat(process.transitions())
                .filteredOn(step -> step.to().equals("quit"))
                .map(Transition::event)
                .containsExactly("?P", "?Q", "?R", "?Z", "?invalid");
    }

    @Test
    void theModelCheckerJudgesActors() {
        CspProcess plain =
                actor("init state S where on X do send P continue end").process("A");
        CspProcess moody = actor("init state S where on X do send P continue or do send Q quit end")
                .process("A");

        assertThat(ModelChecker.create().refines(plain, Semantics.TRACES, moody))
                .hasPassed();
        assertThat(ModelChecker.create().refines(moody, Semantics.TRACES, plain))
                .hasTrace("?X", "!Q");
    }

    @Test
    void noBundledActorCanGetStuck() {
        for (String name : List.of("websocket", "imap", "tightbeam")) {
            Specification specification = Specification.bundled(name);
            assertThat(specification.actors())
                    .isNotEmpty()
                    .allSatisfy(actor -> assertThat(ModelChecker.create().deadlockFree(specification.process(actor)))
                            .hasPassed());
        }
    }
}
