package io.tightbeam.system;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Skips a test unless Maven was told where the {@linkplain Build#RELEASED release's jars} are. */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfSystemProperty(
        named = Build.PROPERTY,
        matches = ".*",
        disabledReason = "Needs -D" + Build.PROPERTY + "=$(scripts/build-commit.sh)")
@interface NeedsRelease {}
