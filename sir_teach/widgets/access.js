// What keyboards and screen readers need and ipywidgets leaves out.
// This is the load handler of a panel's style element.
const panel = this.closest(".sir-panel");
if (!panel || panel.dataset.labelled) return;
panel.dataset.labelled = "yes";

// The notebook would take the arrow keys to move between cells. Shift + Enter and the rest stay its own.
if (!window.sirTeachKeys) {
  window.sirTeachKeys = ({ target, key }) => {
    if (target.matches?.(".sir-panel :is(.noUi-handle, input[type=radio], select)")) {
      target.toggleAttribute("data-lm-suppress-shortcuts", key.startsWith("Arrow"));
    }
  };
  window.addEventListener("keydown", window.sirTeachKeys, { capture: true });
}
const group = `sir-choices-${Math.random()}`; // arrow keys move only among radio buttons that share a name

// A live region must stay in the page to be heard, and ipywidgets replaces all of an HTML widget's content.
const voice = Object.assign(document.createElement("div"), { className: "sir-voice" });
voice.setAttribute("role", "status");
this.after(voice);

const own = (selector) => [...panel.querySelectorAll(selector)].filter((node) => node.closest(".sir-panel") === panel);

function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (node && node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
}

function label() {
  for (const slider of own(".widget-slider")) {
    const name = slider.querySelector(".widget-label").textContent;
    const readout = slider.querySelector(".widget-readout");
    set(slider.querySelector(".noUi-handle"), { "aria-label": name, "aria-valuetext": readout.textContent });
    if (slider.matches(".sir-menu")) set(readout, { contenteditable: "false" }); // it would ignore what is typed
    if (readout.isContentEditable) set(readout, { role: "textbox", "aria-label": `Type a value: ${name}` });
  }
  for (const choices of own(".widget-radio-box")) {
    set(choices, { role: "radiogroup", "aria-label": own(".sir-question")[0]?.textContent ?? "Choices" });
    for (const choice of choices.querySelectorAll("input")) set(choice, { name: group });
  }
  for (const chart of own(".bqplot")) set(chart, { role: "img", "aria-label": "Chart, described in the text below it" });
  const words = panel.classList.contains("sir-busy") ? "Working…" : (own(".sir-reading")[0]?.textContent ?? "");
  if (voice.textContent !== words) voice.textContent = words;
}

// ipywidgets reads "1,000" as 1 and "50%" as 50, and forgets a typed value unless Enter is pressed.
let typedIn = null;
const isReadout = (node) => own(".widget-readout").includes(node);
function plainNumber({ target, key }) {
  if (key !== "Enter" || !isReadout(target)) return;
  const text = target.textContent.replace(/\s/g, "");
  const grouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text);
  const value = parseFloat(grouped ? text.replaceAll(",", "") : text.replace(",", "."));
  target.textContent = target.closest(".sir-percent") ? +(value / 100).toPrecision(12) : value;
  typedIn = null;
}
panel.addEventListener("keydown", plainNumber, { capture: true });
panel.addEventListener("input", ({ target }) => (typedIn = isReadout(target) ? target : null));
panel.addEventListener("focusout", ({ target }) => {
  if (target !== typedIn) return;
  target.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", keyCode: 13, bubbles: true, cancelable: true }));
});

const outsideCharts = (change) => !change.target.ownerSVGElement;
new MutationObserver((changes) => changes.some(outsideCharts) && label()).observe(panel, { subtree: true, childList: true });
new MutationObserver(label).observe(panel, { attributeFilter: ["class"] });
label();
