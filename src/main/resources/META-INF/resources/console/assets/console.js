// The console's behaviour in the browser. Text from a server or a sender is never inserted as HTML.

const on = (event, handler) => document.addEventListener(event, handler);
const isLive = (element) => element.hasAttribute("data-live");

/** Holds the last HTML of each self-refreshing part, so that an unchanged part is not replaced. */
const lastSeen = new Map([...document.querySelectorAll("[data-live]")].map((part) => [part.id, part.outerHTML]));

function isInUse(part) {
  const selection = getSelection();
  const focused = document.activeElement;
  const selecting = !selection.isCollapsed && part.contains(selection.anchorNode);
  // htmx gives the focus back only to an element with an id.
  const tabbing = part.contains(focused) && !focused.id && focused.matches(":focus-visible");
  return selecting || tabbing;
}

on("htmx:beforeRequest", (event) => {
  const source = event.detail.elt;
  if (isLive(source) && (document.hidden || isInUse(source))) event.preventDefault();
  // A Kafka record is read when it is opened, until that succeeds.
  if (source.matches(".record") && (!source.open || source.querySelector("pre"))) event.preventDefault();
});

on("htmx:beforeSwap", ({ detail }) => {
  const part = detail.target;
  if (!isLive(part) || detail.isError) return;
  document.getElementById("offline").hidden = true;
  const fresh = new DOMParser().parseFromString(detail.serverResponse, "text/html").getElementById(part.id);
  if (!fresh || lastSeen.get(part.id) === fresh.outerHTML) detail.shouldSwap = false;
  else lastSeen.set(part.id, fresh.outerHTML);
});

/** Shows an error beside its field and focuses that field. The form keeps what was typed. */
function showError(source, { detail, field }) {
  if (isLive(source)) {
    document.getElementById("offline").hidden = false;
    return;
  }
  const place = source.querySelector(".error");
  place.textContent = detail;
  place.hidden = false;
  source.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
  const input = field && source.elements?.namedItem(field);
  if (input instanceof HTMLElement && input.type !== "hidden") {
    input.closest("details")?.setAttribute("open", "");
    input.setAttribute("aria-invalid", "true");
    (input.closest("label") ?? input.closest(".line") ?? input).after(place);
    input.focus();
  } else if (source instanceof HTMLFormElement) {
    source.append(place);
  }
}

on("htmx:responseError", ({ detail: { elt, xhr } }) => {
  const isProblem = xhr.getResponseHeader("Content-Type")?.startsWith("application/problem+json");
  // What was erased must not stay on the screen.
  if (isLive(elt) && xhr.status < 500) return location.reload();
  showError(elt, isProblem ? JSON.parse(xhr.responseText) : { detail: `The answer was ${xhr.status}.` });
});
on("htmx:sendError", ({ detail }) => showError(detail.elt, { detail: "Switchboard does not answer." }));

function quote({ reply, excerpt }) {
  const composer = document.querySelector(".composer");
  const banner = composer.querySelector(".replying");
  composer.elements.reply_to.value = reply;
  banner.firstElementChild.textContent = `Replying to: ${excerpt}`;
  banner.hidden = !reply;
  composer.elements.text.focus();
}

async function copy(button) {
  getSelection().selectAllChildren(button.previousElementSibling);
  // Without HTTPS there is no clipboard, so the text is only selected.
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = "Copied";
  }
}

on("click", ({ target }) => {
  if (target.matches("[data-reply]")) quote(target.dataset);
  if (target.matches("[data-copy]")) copy(target);
});

on("keydown", (event) => {
  const { key, target } = event;
  if (key === "Enter" && !event.shiftKey && !event.isComposing && target.matches("[data-enter-sends]")) {
    event.preventDefault();
    target.form.requestSubmit();
  } else if (key === "/" && !target.matches("input, textarea, select")) {
    event.preventDefault();
    (document.querySelector("main [name=q]") ?? document.getElementById("find"))?.focus();
  }
});

// Where tabs do not fit, the chosen one must still be in view.
for (const tab of document.querySelectorAll("nav > [aria-current]")) {
  const tabs = tab.parentElement;
  tabs.scrollLeft = tab.offsetLeft - tabs.offsetLeft - (tabs.clientWidth - tab.clientWidth) / 2;
}
