package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.pass;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static io.tightbeam.spring.testing.Apps.template;
import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabase;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.DefaultTransactionStatus;

class TransactionTest {
    static class Ledger {
        private final JdbcTemplate jdbc;

        Ledger(DataSource source) {
            jdbc = new JdbcTemplate(source);
        }

        @Handler
        @Transactional
        String book(String entry) {
            jdbc.update("insert into entries values (?)", entry);
            if (entry.equals("throw")) {
                throw new IllegalStateException("after the insert");
            }
            return "booked";
        }
    }

    /** Lets a test hold or break the database's commit. */
    static class Commits extends DataSourceTransactionManager {
        transient volatile Consumer<Connection> before = connection -> {};

        Commits(DataSource source) {
            super(source);
        }

        @Override
        protected void doCommit(DefaultTransactionStatus status) {
            before.accept(DataSourceUtils.getConnection(getDataSource()));
            super.doCommit(status);
        }
    }

    @EnableTransactionManagement(proxyTargetClass = true)
    static class Bank {
        @Bean
        EmbeddedDatabase database() {
            EmbeddedDatabase database = new EmbeddedDatabaseBuilder()
                    .setType(EmbeddedDatabaseType.H2)
                    .generateUniqueName(true)
                    .build();
            new JdbcTemplate(database).execute("create table entries (text varchar(20))");
            return database;
        }

        @Bean
        @TightbeamServlet("ledger")
        Ledger ledger(DataSource source) {
            return new Ledger(source);
        }

        @Bean
        @Worker("clerk")
        Ledger clerk(DataSource source) {
            return new Ledger(source);
        }
    }

    private final ApplicationContextRunner app = serving(Bank.class, Commits.class);

    @ParameterizedTest
    @ValueSource(strings = {"ledger", "clerk"})
    void replyFollowsTheCommit(String servlet) {
        app.run(context -> {
            CountDownLatch committing = new CountDownLatch(1);
            CountDownLatch release = new CountDownLatch(1);
            context.getBean(Commits.class).before = connection -> {
                committing.countDown();
                pass(release);
            };
            CompletableFuture<String> reply = template(context).callAsync("self", servlet, "a", String.class);
            CompletableFuture<List<String>> visibleOnReply = reply.thenApply(booked -> entries(context));
            pass(committing);
            // A reply already sent would arrive before that of a later call on the same connection.
            assertThat(refusal(context, "absent", "x")).startsWith("not-found");
            assertThat(reply).isNotDone();
            assertThat(entries(context)).isEmpty();
            release.countDown();
            assertThat(visibleOnReply.join()).containsExactly("a");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"ledger", "clerk"})
    void throwingHandlerRollsBack(String servlet) {
        app.run(context -> {
            assertThat(refusal(context, servlet, "throw")).isEqualTo("failed");
            assertThat(entries(context)).isEmpty();
        });
    }

    @Test
    void failingCommitAnswersFailedThoughTheHandlerReturned() {
        app.run(context -> {
            context.getBean(Commits.class).before = connection -> {
                try {
                    connection.close();
                } catch (SQLException e) {
                    throw new AssertionError(e);
                }
            };
            assertThat(refusal(context, "ledger", "a")).isEqualTo("failed");
            assertThat(entries(context)).isEmpty();
        });
    }

    private static List<String> entries(ApplicationContext context) {
        return new JdbcTemplate(context.getBean(DataSource.class))
                .queryForList("select text from entries", String.class);
    }
}
