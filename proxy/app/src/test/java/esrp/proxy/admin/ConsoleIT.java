package esrp.proxy.admin;

import static esrp.proxy.admin.Browser.DOWN;
import static esrp.proxy.admin.Browser.ENTER;
import static esrp.proxy.admin.Browser.TAB;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.CivicAddress;
import esrp.proxy.demo.parts.Content;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An operator at the console of a real proxy. It leaves screenshots in target/. */
class ConsoleIT {
    private static Browser browser;
    private CountyProxy site;

    @BeforeAll
    static void startTheBrowser() throws Exception {
        browser = new Browser();
    }

    @AfterAll
    static void stopTheBrowser() throws Exception {
        if (browser != null) browser.quit();
    }

    @BeforeEach
    void startTheProxy(@TempDir Path folder) throws Exception {
        site = new CountyProxy(folder);
        browser.resize(1366, 768, "light");
    }

    @AfterEach
    void noScriptFailedAndNoPolicyWasBroken() throws Exception {
        browser.open("about:blank");
        site.close();
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void anOperatorFollowsACallClosesItsQueueAndTheNextCallGoesElsewhere() throws Exception {
        assertThat(site.call()).isEqualTo("main");
        browser.open(site.url(""));
        browser.click("a.call");
        assertThat(browser.text("#explanation ol"))
                .containsSubsequence(
                        "Within 30 m of 48.50000, 16.50000",
                        "The ECRF was asked",
                        "Offered to " + site.main.uri(),
                        "Answered");
        browser.find(".area");
        browser.find(".halo");

        browser.click("[aria-label='Close main']");
        browser.click("#confirm");
        browser.find("#token-dialog[open]");
        browser.press("wrong" + ENTER);
        browser.find("#token-dialog[open] #token-wrong:not([hidden])");
        browser.press(CountyProxy.TOKEN + ENTER);
        assertThat(browser.text(".queue[data-state=closed]")).contains("main", "Closed", "1 / 5");
        assertThat(site.call()).isEqualTo("overflow");

        browser.click("[aria-label='Reopen main']");
        browser.find("[aria-label='Close main']");
        assertThat(site.call()).isEqualTo("main");
    }

    @Test
    void theKeyboardAloneFindsACallWhoseLinkThenWorksAtAnyWidthAndInTheDark() throws Exception {
        site.call("tel:+15125550142", CountyProxy.IN_THE_COUNTY);
        site.call("tel:+15125550199", CountyProxy.IN_THE_COUNTY);
        browser.open(site.url(""));
        browser.find("#calls li:nth-child(2)");
        browser.press("/555-0142");
        browser.find("#calls li:only-child");
        browser.press(DOWN + ENTER);
        assertThat(browser.text(".verdict h3")).isEqualTo("+15125550142");
        assertThat(browser.evaluate("getComputedStyle(document.activeElement).outlineStyle")
                        .asText())
                .isEqualTo("solid");

        browser.open(browser.evaluate("location.href").asText());
        assertThat(browser.text(".verdict h3")).isEqualTo("+15125550142");
        browser.find(".area");
        for (String scheme : List.of("light", "dark")) {
            for (int width : List.of(1366, 800, 360)) {
                browser.resize(width, 768, scheme);
                assertThat(browser.evaluate("document.documentElement.scrollWidth")
                                .asInt())
                        .isLessThanOrEqualTo(width);
                browser.screenshot(Path.of("target", "console-" + scheme + "-" + width + ".png"));
            }
        }
    }

    @Test
    void anOperatorSetsTheServiceStateReloadsAndDropsTheCache() throws Exception {
        site.call();
        browser.open(site.url(""));
        browser.find(".area");
        browser.click("#service");
        browser.press("Par" + TAB + TAB + "storm" + ENTER);
        browser.find("#token-dialog[open]");
        browser.press(CountyProxy.TOKEN + ENTER);
        assertThat(browser.text("#service[data-tone=warning]")).isEqualTo("Service: Partial");
        assertThat(site.server.ownState().service().reason()).isEqualTo("storm");

        browser.click("#reload");
        browser.click("#confirm");
        Web.await("the reload", () -> browser.text("#toast").equals("Reloaded."));
        browser.click("#drop");
        browser.click("#confirm");
        browser.find("#map:not(:has(.area))");
        assertThat(site.get("api/status").path("cached_mappings").asInt()).isZero();
    }

    @Test
    void markupInACallersNameOrAddressShowsAsText() throws Exception {
        String markup = "<img src=x onerror=alert(1)>";
        Content content = Content.voice().at(new CivicAddress(Map.of("country", "AT", "RD", markup)));
        site.call("sip:&lt;b&gt;'<i@caller.example", content);
        browser.open(site.url(""));
        assertThat(browser.text("a.call")).contains("&lt;b&gt;'<i@caller.example");
        browser.click("a.call");
        assertThat(browser.text("#explanation ol")).contains("RD=" + markup);
        assertThat(browser.evaluate("document.querySelectorAll('main img, main b, main i').length")
                        .asInt())
                .isZero();
    }

    @Test
    void thePageSaysWhenItsProxyHasGone() throws Exception {
        browser.open(site.url(""));
        assertThat(browser.text("#health[data-tone=good]")).isEqualTo("Ready");
        site.server.close();
        assertThat(browser.text("#health[data-tone=bad]")).contains("out of date");
    }
}
