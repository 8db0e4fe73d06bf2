package dev.switchboard.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import dev.switchboard.harness.Scratch;
import dev.switchboard.harness.Shared;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A fresh Chromium window on the shared node. Closing it fails the test if a script threw, a dialog
 * opened, a console page broke its policy, or another host answered.
 */
final class Tab implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 15_000;
  private static final Browser CHROMIUM = launch();

  final Page page;
  private final List<String> faults = new ArrayList<>();

  Tab(Browser.NewContextOptions options) {
    page = CHROMIUM.newContext(options.setBaseURL(Shared.NODE.url())).newPage();
    page.setDefaultTimeout(TIMEOUT_MILLIS);
    page.onPageError(faults::add);
    page.onDialog(
        dialog -> {
          faults.add("A dialog opened: " + dialog.message());
          dialog.dismiss();
        });
    page.onConsoleMessage(
        message -> {
          if (message.text().contains("Content Security Policy")
              && !message.location().contains("/html")) {
            faults.add(message.location() + " " + message.text());
          }
        });
    page.onResponse(
        response -> {
          if (!response.url().startsWith(Shared.NODE.url())) {
            faults.add("Loaded " + response.url());
          }
        });
  }

  Tab() {
    this(new Browser.NewContextOptions().setViewportSize(1440, 900));
  }

  /** Asks for a page, and signs in when sent to. */
  Tab signedInAt(String path) {
    page.navigate("/console" + path);
    page.getByLabel("API key").fill(Shared.NODE.apiKey());
    press("Sign in");
    return this;
  }

  Locator button(String name) {
    return page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true))
        .last();
  }

  /** Presses a button that leads to a new page. */
  void press(String name) {
    leadingOn(() -> button(name).click());
  }

  void follow(String link) {
    leadingOn(
        () ->
            page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(link))
                .first()
                .click());
  }

  /** Waits for the next page, which may have the same address. */
  void leadingOn(Runnable action) {
    page.locator("body").evaluate("body => body.setAttribute('data-left', '')");
    action.run();
    page.locator("body:not([data-left]) main").waitFor();
    page.waitForLoadState();
  }

  /** Writes as the simulator's customer. */
  void say(String text) {
    page.getByLabel("Your message").fill(text);
    press("Send");
  }

  /** Writes as the simulator's stub, and waits until the customer has it. */
  void ask(String stubref, String text) {
    page.getByLabel("Stubref").fill(stubref);
    page.locator("form[action$=stub] [name=text]").fill(text);
    press("Notify the customer");
    page.locator(".theirs", new Page.LocatorOptions().setHasText(text))
        .locator(".s-sent")
        .waitFor();
  }

  @Override
  public void close() {
    page.context().close();
    assertThat(faults).isEmpty();
  }

  private static Browser launch() {
    Path chromium =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getenv("PATH"))
            .map(folder -> Path.of(folder, "chromium"))
            .filter(Files::isExecutable)
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "These tests need chromium on the PATH; on Debian, apt-get install"
                            + " chromium."));
    PlaywrightAssertions.setDefaultAssertionTimeout(TIMEOUT_MILLIS);
    Playwright playwright =
        Scratch.closeAtExit(
            Playwright.create(
                new Playwright.CreateOptions()
                    .setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1"))));
    return playwright
        .chromium()
        .launch(
            new BrowserType.LaunchOptions()
                .setExecutablePath(chromium)
                .setArgs(
                    List.of(
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync")));
  }
}
