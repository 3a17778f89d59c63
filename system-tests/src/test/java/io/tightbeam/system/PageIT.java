package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tightbeam.crypto.Security;
import io.tightbeam.hive.Hive;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.logging.Level;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.JavascriptException;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;

/** The gateway's page, in Chromium. */
@EnabledIfSystemProperty(named = "tightbeam.browser", matches = "true", disabledReason = "Needs -Pbrowser")
@ExtendWith(Colony.Shared.class)
class PageIT {
    private static ChromeDriver browser;

    private Colony colony;
    private App gateway;

    @BeforeAll
    static void startBrowser() {
        LoggingPreferences logs = new LoggingPreferences();
        logs.enable(LogType.BROWSER, Level.WARNING);
        // The sandbox cannot run as root, and the browser is to reach nothing but the gateway.
        ChromeOptions options = new ChromeOptions()
                .setBinary(System.getProperty("chromium", "/usr/bin/chromium"))
                .addArguments(
                        "--headless",
                        "--no-sandbox",
                        "--disable-dev-shm-usage",
                        "--disable-gpu",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        options.setCapability(ChromeOptions.LOGGING_PREFS, logs);
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(System.getProperty("chromedriver", "/usr/bin/chromedriver")))
                        .withTimeout(App.PATIENCE)
                        .build(),
                options);
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

    @BeforeEach
    void open(Colony shared) {
        colony = shared;
        gateway = colony.gateways.get(0);
        browser.manage().window().setSize(new Dimension(980, 700));
        browser.get("about:blank");
        browser.manage().logs().get(LogType.BROWSER);
        browser.get(gateway.url("/"));
        awaitText("#status", "Live · " + gateway.address() + " · 2 hives");
    }

    @Test
    void showsHivesRoutesAndLoadWithNoErrorAndNothingFromElsewhere() throws Exception {
        try (Client client = colony.client(gateway.address());
                Load lookups = Load.lookups(client)) {
            lookups.awaitMore(60);
            eventually(() -> assertThat(texts("#hives tbody td span")).anyMatch(share -> !share.equals("0%")));
            Files.write(
                    Path.of("target/colony-page.png"),
                    browser.findElement(By.tagName("body")).getScreenshotAs(OutputType.BYTES));
        }
        assertThat(texts("#hives tbody th"))
                .containsExactlyInAnyOrderElementsOf(
                        colony.hives.stream().map(App::address).toList());
        assertThat(texts("#hives tbody tr")).allSatisfy(row -> assertThat(row).contains("CN=bank", " ms", "closed"));
        assertThat(texts("#routes tbody th")).isEqualTo(Colony.SERVLETS);
        assertThat(browser.findElement(By.cssSelector("#hives tbody th")).getAriaRole())
                .isEqualTo("rowheader");
        assertThat(browser.findElement(By.id("hives")).getAccessibleName()).isEqualTo("Hives");
        assertThat((List<?>) browser.executeScript("return performance.getEntriesByType('resource').map(r => r.name)"))
                .isNotEmpty()
                .allSatisfy(url -> assertThat(url).asString().startsWith(gateway.url("/")));
        assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
    }

    @Test
    void hiveWithMarkupInItsNameAppearsAsTextAndDisappearsWhenItLeaves() {
        Security keys = Security.builder()
                .identity(colony.hiveCa.issue("<img src=x onerror=document.title=1><b>bold</b>&amp;"))
                .build();
        try (Hive hive = Hive.builder(Server.builder("127.0.0.1:0")
                        .security(keys)
                        .servlet(Servlet.builder("constructor", String.class, String.class)
                                .handle((text, exchange) -> text)))
                .cluster(gateway.address())
                .trustStore(colony.gatewayCa.trustStore())
                .start()) {
            awaitText("#routes", "constructor " + hive.server().address());
            // A distinguished name escapes some characters with a backslash, which means nothing to HTML.
            assertThat(texts(".signer").stream().map(name -> name.replace("\\", "")))
                    .contains("CN=<img src=x onerror=document.title=1><b>bold</b>&amp;");
            assertThat(browser.findElements(By.cssSelector("main img, main b"))).isEmpty();
            assertThat(browser.getTitle()).startsWith("Colony");
            assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
        }
        awaitText("#status", "2 hives");
        assertThat(texts(".signer")).containsExactly("CN=bank", "CN=bank");
    }

    @Test
    void policyForbidsWritingMarkupAtAll() {
        assertThatThrownBy(() -> browser.executeScript("document.body.innerHTML = '<b>bold</b>'"))
                .isInstanceOf(JavascriptException.class)
                .hasMessageContaining("TrustedHTML");
    }

    @Test
    void fitsAPhonesWidth() {
        browser.manage().window().setSize(new Dimension(500, 700));
        eventually(() -> assertThat(browser.executeScript(
                        "return innerWidth <= 500 && document.documentElement.scrollWidth <= innerWidth"))
                .isEqualTo(true));
    }

    @Test
    void saysWhenTheGatewayIsFrozenOrDeadKeepsWhatItLastSawAndRecovers() throws Exception {
        gateway.signal("STOP");
        try {
            awaitText("#status", "unreachable");
        } finally {
            gateway.signal("CONT");
        }
        awaitText("#status", "Live");
        colony.awaitRoutesTo(colony.hives);
        awaitText("#status", "2 hives");

        gateway.close();
        awaitText("#status", "unreachable; still trying. Last seen at");
        assertThat(texts(".stale #hives tbody tr")).hasSize(2);
        Files.write(Path.of("target/colony-page-unreachable.png"), browser.getScreenshotAs(OutputType.BYTES));

        colony.heal();
        awaitText("#status", "Live");
        assertThat(texts(".stale")).isEmpty();
    }

    private static List<String> texts(String selector) {
        return browser.findElements(By.cssSelector(selector)).stream()
                .map(WebElement::getText)
                .toList();
    }

    private static void awaitText(String selector, String text) {
        eventually(() -> assertThat(texts(selector)).singleElement().asString().contains(text));
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(250))
                .untilAsserted(assertion);
    }
}
