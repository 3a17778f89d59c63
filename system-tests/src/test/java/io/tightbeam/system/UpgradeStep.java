package io.tightbeam.system;

/** How far one end is in the upgrade from the release to strict. */
enum UpgradeStep {
    RELEASED(Build.RELEASED, "", ""),
    NEW_CODE(Build.CURRENT, "", ""),
    SEND_STRICT(Build.CURRENT, "sendStrict", "TIGHTBEAM_SENDSTRICT"),
    STRICT(Build.CURRENT, "strict", "TIGHTBEAM_STRICT");

    final Build build;

    /** The method of {@code Security.Builder} that this step turns on, if any. */
    final String builderSwitch;

    private final String variable;

    UpgradeStep(Build build, String builderSwitch, String variable) {
        this.build = build;
        this.builderSwitch = builderSwitch;
        this.variable = variable;
    }

    static UpgradeStep of(Build build) {
        return build == Build.RELEASED ? RELEASED : NEW_CODE;
    }

    App applyTo(App app) {
        return variable.isEmpty() ? app : app.with(variable, true);
    }
}
