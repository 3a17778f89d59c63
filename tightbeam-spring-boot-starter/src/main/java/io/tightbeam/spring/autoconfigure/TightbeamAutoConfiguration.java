package io.tightbeam.spring.autoconfigure;

import io.tightbeam.servlet.ReplayStore;
import io.tightbeam.servlet.Server;
import io.tightbeam.spring.TightbeamTemplate;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.StartupChecks;
import io.tightbeam.spring.internal.StrictNotice;
import io.tightbeam.spring.internal.actuator.Parts;
import io.tightbeam.spring.internal.client.ClientLifecycle;
import io.tightbeam.spring.internal.client.ClientRegistrar;
import io.tightbeam.spring.internal.client.Clients;
import io.tightbeam.spring.internal.client.DefaultTemplate;
import io.tightbeam.spring.internal.colony.ClusterTally;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.BindingRules;
import io.tightbeam.spring.internal.properties.ConditionalOnSwitch;
import io.tightbeam.spring.internal.properties.TightbeamProperties;
import io.tightbeam.spring.internal.replay.SharedReplayStore;
import io.tightbeam.spring.internal.server.MessageValidation;
import io.tightbeam.spring.internal.server.RunningColony;
import io.tightbeam.spring.internal.server.ServerLifecycle;
import io.tightbeam.spring.internal.server.Servlets;
import io.tightbeam.spring.internal.server.WorkerLifecycle;
import io.tightbeam.spring.internal.server.WorkerRegistrar;
import io.tightbeam.transport.FrameReceiver;
import java.util.Optional;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;

/** Sets up servlets, workers, clients and, where there is a servlet, a hive or a gateway, the server. */
@AutoConfiguration
@EnableConfigurationProperties(TightbeamProperties.class)
public final class TightbeamAutoConfiguration {
    TightbeamAutoConfiguration() {}

    @Bean
    static BindingRules tightbeamBindingRules(Environment environment) {
        return new BindingRules(environment);
    }

    @Bean
    static WorkerRegistrar tightbeamWorkerRegistrar(ConfigurableListableBeanFactory factory) {
        return new WorkerRegistrar(new Beans(factory));
    }

    @Bean
    static ClientRegistrar tightbeamClientRegistrar(
            ConfigurableListableBeanFactory factory, Environment environment, ResourceLoader resources) {
        return new ClientRegistrar(new Beans(factory), environment, resources);
    }

    @Bean
    Setup tightbeamSetup(
            TightbeamProperties properties,
            ConfigurableListableBeanFactory factory,
            ConfigurableEnvironment environment) {
        return new Setup(properties, new Beans(factory), environment);
    }

    @Bean
    Credentials tightbeamCredentials(Setup setup) {
        return new Credentials(setup);
    }

    @Bean
    Servlets tightbeamServlets(Setup setup, ObjectProvider<MessageValidation> validation) {
        return new Servlets(setup, validation.getIfAvailable(() -> type -> Optional.empty()));
    }

    @Bean(WorkerLifecycle.BEAN)
    WorkerLifecycle tightbeamWorkerLifecycle(Setup setup) {
        return new WorkerLifecycle(setup);
    }

    @Bean(ServerLifecycle.BEAN)
    @ConditionalOnMissingBean(value = Server.class, search = SearchStrategy.CURRENT)
    @ConditionalOnSwitch(name = "tightbeam.server.enabled", byDefault = true)
    ServerLifecycle tightbeamServerLifecycle(Setup setup, Servlets servlets, Credentials credentials) {
        return new ServerLifecycle(setup, servlets, credentials);
    }

    @Bean
    @ConditionalOnMissingBean
    @ConditionalOnBean(value = ServerLifecycle.class, search = SearchStrategy.CURRENT)
    FrameReceiver tightbeamReceiver(ServerLifecycle lifecycle) {
        return lifecycle.receiver();
    }

    @Bean(StrictNotice.BEAN)
    StrictNotice tightbeamStrictNotice(Setup setup) {
        return new StrictNotice(setup.properties());
    }

    @Bean
    RunningColony tightbeamColony(Setup setup, ConfigurableListableBeanFactory factory) {
        return new RunningColony(
                setup,
                factory.containsLocalBean(ServerLifecycle.BEAN)
                        ? factory.getBean(ServerLifecycle.BEAN, ServerLifecycle.class)
                        : null);
    }

    @Bean
    ClusterTally tightbeamClusterTally() {
        return new ClusterTally();
    }

    @Bean
    @ConditionalOnMissingBean(ReplayStore.class)
    @ConditionalOnProperty(name = "tightbeam.server.replay-store", havingValue = "redis")
    SharedReplayStore tightbeamReplayStore(Setup setup) {
        return SharedReplayStore.onRedis(setup);
    }

    @Bean(Clients.BEAN)
    Clients tightbeamClients(Setup setup, Credentials credentials) {
        return new Clients(setup, credentials);
    }

    @Bean
    ClientLifecycle tightbeamClientLifecycle(Clients clients) {
        return new ClientLifecycle(clients);
    }

    @Bean
    @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
    TightbeamTemplate tightbeamTemplate(Clients clients) {
        return new DefaultTemplate(clients);
    }

    @Bean
    StartupChecks tightbeamStartupChecks(Setup setup, Servlets servlets, Clients clients) {
        return new StartupChecks(setup, servlets, clients);
    }

    @Bean
    Parts tightbeamParts(
            ObjectProvider<ServerLifecycle> lifecycle,
            ObjectProvider<Server> own,
            WorkerLifecycle workers,
            Clients clients,
            Credentials credentials,
            RunningColony colony,
            ClusterTally tally,
            Optional<SharedReplayStore> replays) {
        return new Parts(lifecycle, own, workers, clients, credentials, colony, tally, replays);
    }
}
