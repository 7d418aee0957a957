package esrp.proxy.admin;

import static esrp.proxy.admin.Browser.DOWN;
import static esrp.proxy.admin.Browser.ENTER;
import static esrp.proxy.admin.Browser.TAB;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import esrp.codec.location.Circle;
import esrp.codec.location.CivicAddress;
import esrp.proxy.demo.parts.Caller;
import esrp.proxy.demo.parts.Content;
import esrp.proxy.demo.parts.Psap;
import java.nio.file.Files;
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
    private static final String COUNTY = ".psap[data-key='sip:sos@county.example']";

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
    void anOperatorClosesAQueueAndTheNextCallSaysWhyItOverflowed() throws Exception {
        assertThat(site.call()).isEqualTo("main");
        browser.open(site.url(""));
        browser.click("[aria-label='Close main']");
        browser.find("#token-dialog[open]");
        browser.press("wrong" + ENTER);
        browser.sees("#token-wrong", "not known");
        browser.press(CountyProxy.TOKEN + ENTER);
        confirmAfterReading("overflow");
        assertThat(browser.text(".queue[data-state=closed]")).contains("main", "Closed", "1 / 5");
        assertThat(site.call()).isEqualTo("overflow");

        browser.click("[aria-label='Reopen main']");
        confirmAfterReading("");
        browser.find("[aria-label='Close main']");
        assertThat(site.call()).isEqualTo("main");

        browser.click("#counts a[href*=overflow]");
        browser.sees("#found a:only-child", "Overflow");
        browser.click("#found a");
        browser.sees("#explanation ol", "closed");
        browser.find("#call-map .halo");
    }

    @Test
    void threeClicksDivertAPsapAndADrawingDivertsAnArea() throws Exception {
        site.call();
        signIn("", CountyProxy.TOKEN);
        browser.click(COUNTY + " [aria-label^=Divert]");
        browser.click(".target");
        confirmAfterReading("fallback");
        browser.sees(".diversion", "1:59:");
        browser.find("#map .area[data-tone=diverted]");
        assertThat(site.call()).isEqualTo("fallback");
        browser.click(".diversion button");
        confirmAfterReading("");
        browser.sees("#diversions", "No calls are diverted");
        assertThat(site.call()).isEqualTo("main");

        browser.click("#draw");
        browser.clickAt("#map", -40, 30);
        browser.clickAt("#map", 40, 30);
        browser.clickAt("#map", 0, -40);
        browser.click("#drawn");
        browser.click(".target[data-key*=fallback]");
        confirmAfterReading("fallback");
        browser.sees(".diversion", "drawn area");
        assertThat(site.call()).isEqualTo("fallback");
        assertThat(site.call(Caller.IDENTITY, Content.voice().at(new Circle(48.05, 16.05, 30))))
                .isEqualTo("main");

        browser.click("nav a[href$=audit]");
        browser.sees("#audit", "End diversion");
    }

    @Test
    void theKeyboardFindsACallWhoseLinkShowsItsLadderAndGivesItsPcap(@TempDir Path downloads) throws Exception {
        site.call("tel:+15125550199", CountyProxy.IN_THE_COUNTY);
        browser.open(site.url(""));
        browser.find("#recent a");
        browser.press("/555-0142");
        browser.sees("#found", "No call matches");
        site.call("tel:+15125550142", CountyProxy.IN_THE_COUNTY);
        browser.find("#found a:only-child");
        assertThat(browser.evaluate("location.hash").asText()).contains("q=555-0142");
        browser.press(DOWN + ENTER);
        assertThat(browser.text(".verdict h2")).isEqualTo("+15125550142");

        browser.open(browser.evaluate("location.href").asText());
        browser.sees(".ladder", "200 OK");
        browser.click(".rung summary");
        assertThat(browser.text(".rung[open] pre")).contains("INVITE urn:service:sos SIP/2.0");
        browser.saveDownloadsIn(downloads);
        browser.click("#pcap");
        Path pcap = downloads.resolve(
                "call-" + site.get("api/calls?q=0142").at("/calls/0/id").asText() + ".pcap");
        Web.await(
                "the pcap",
                () -> Files.exists(pcap) && Files.readString(pcap, ISO_8859_1).contains("INVITE urn"));
    }

    @Test
    void aCallerWhoReachedNobodyIsRungBackAndEveryPageFitsAPhoneInTheDark() throws Exception {
        site.call();
        for (Psap psap : List.of(site.main, site.overflow, site.fallback)) psap.behave(Psap.Manner.BUSY);
        assertThatThrownBy(() -> site.call("tel:+15125550142", CountyProxy.IN_THE_COUNTY))
                .hasMessageContaining("the call got");
        signIn("#page=ring-back", CountyProxy.TOKEN);
        browser.sees("#ring-back", "+15125550142");

        browser.resize(360, 740, "dark");
        Map<String, String> pages = Map.of(
                "wall", "#recent .badge",
                "calls", "#found .badge",
                "ring-back", "#ring-back td",
                "reports", "#over-time .pieces [data-tone=bad]",
                "discrepancies", "#discrepancies .empty",
                "audit", "#audit > *",
                "nodes", "#nodes td");
        for (var page : pages.entrySet()) {
            browser.click("nav a[href$='=" + page.getKey() + "']");
            browser.find("section:not([hidden]) " + page.getValue());
            assertThat(browser.evaluate("document.documentElement.scrollWidth").asInt())
                    .as(page.getKey())
                    .isLessThanOrEqualTo(360);
            browser.screenshot(Path.of("target", "console-" + page.getKey() + ".png"));
        }

        browser.click("nav a[href$=ring-back]");
        browser.click("#ring-back button");
        confirmAfterReading("");
        browser.sees("#ring-back", "Nobody is waiting");
    }

    @Test
    void theSecondOperatorToSetTheServiceStateIsWarnedAndTheCacheCanBeDropped() throws Exception {
        site.call();
        signIn("", CountyProxy.TOKEN);
        browser.click("#service");
        browser.find("#confirm:enabled");
        site.change("PUT", "api/service-state", "{\"state\": \"Down\", \"reason\": \"flood\"}");
        browser.press("Par" + TAB + "Red" + TAB + "storm");
        confirmAfterReading("set it to Down (flood)");
        browser.sees("#service[data-tone=warning]", "Service: Partial, Red");
        browser.sees("#banners", "storm");

        browser.click("#reload");
        confirmAfterReading("");
        browser.sees("#toast", "Reloaded.");
        browser.find("#map .area");
        browser.click("#drop");
        confirmAfterReading("ECRF");
        browser.find("#map:not(:has(.area))");
        assertThat(site.get("api/status").path("cached_mappings").asInt()).isZero();
    }

    @Test
    void aSupervisorSeesOnlyTheirOwnPsapAndDivertsItEveryNight() throws Exception {
        String token = "a-token-that-the-supervisor-knows";
        site.restart(site.yaml() + """
                admin-users: [{name: supervisor, token: %s, role: operator, psaps: ["sip:sos@county.example"]}]
                """.formatted(token));
        signIn("", token);
        browser.sees("#user", "supervisor (operator)");
        browser.find("#psaps .psap:only-child");
        assertThat(browser.text("body")).contains("Divert").doesNotContain("Reload", "Drop cache", "Draw a diversion");
        browser.click(COUNTY + " [aria-label^=Divert]");
        browser.click(".target");
        browser.click("#change-dialog summary");
        browser.evaluate("document.querySelector('[name=from]').value = '22:00'");
        browser.evaluate("document.querySelector('[name=until]').value = '06:00'");
        browser.click("[name=zone]");
        browser.evaluate("document.activeElement.select()");
        browser.press("America/Chicago");
        confirmAfterReading("fallback");
        browser.sees(".diversion", "daily 22:00–06:00 America/Chicago · by supervisor");
        assertThat(site.get("api/diversions").at("/diversions/0").hasNonNull("ends"))
                .as("a daily diversion has an end")
                .isFalse();
    }

    @Test
    void markupInACallersNameOrAddressShowsAsText() throws Exception {
        String markup = "<img src=x onerror=alert(1)>";
        Content content = Content.voice().at(new CivicAddress(Map.of("country", "AT", "RD", markup)));
        site.call("sip:&lt;b&gt;'<i@caller.example", content);
        browser.open(site.url(""));
        assertThat(browser.text("a.call")).contains("&lt;b&gt;'<i@caller.example");
        browser.click("a.call");
        browser.sees("#explanation ol", markup);
        browser.find(".rung");
        assertThat(browser.evaluate("document.querySelectorAll('main img, main b, main i').length")
                        .asInt())
                .isZero();
    }

    @Test
    void thePageSaysWhenItsProxyIsFrozenOrGoneAndRecovers() throws Exception {
        browser.open(site.url("#page=calls"));
        assertThat(browser.text("#health[data-tone=good]")).isEqualTo("Ready");
        browser.holdRequests(true);
        browser.sees("#banners", "out of date");
        browser.holdRequests(false);
        browser.find("#health[data-tone=good]");

        String sameAddress = site.yaml()
                .replace("admin: 127.0.0.1:0", "admin: " + site.url("").getAuthority());
        site.server.close();
        browser.find("#health[data-tone=bad]");
        site.restart(sameAddress);
        site.call();
        browser.find("#found a");
        browser.find("body:has(#health[data-tone=good]) #page-notes:empty");
    }

    private void signIn(String page, String token) throws Exception {
        browser.open(site.url(page));
        browser.click("#sign-in:not([hidden])");
        browser.press(token + ENTER);
        browser.find("#sign-out:not([hidden])");
    }

    private static void confirmAfterReading(String preview) throws Exception {
        browser.find("#change-dialog[open]");
        browser.sees("#preview", preview);
        browser.click("#confirm:enabled");
        browser.find("#change-dialog:not([open])");
    }
}
