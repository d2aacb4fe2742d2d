// Under the scan field: how each dropped file was read, and an administrator's offer to load it.
import { askJson, byId, element, fillGaps, setText } from "./common.js";

function sent(route, file) {
  const body = new FormData();
  body.append("file", file);
  return askJson(route, body);
}

function lineFor(file) {
  const line = byId("dropped-file").content.firstElementChild.cloneNode(true);
  const [details, summary, explanation, button, error] = ["details", "summary", "[data-explanation]", "button", ".error"].map((each) => line.querySelector(each));
  setText(summary, fillGaps(summary.textContent, { file: file.name }));
  details.addEventListener("toggle", async () => {
    if (!details.open || explanation.dataset.asked) return;
    explanation.dataset.asked = "yes";
    setText(explanation, explanation.dataset.waiting);
    try {
      explanation.innerHTML = (await sent("/desk/explain", file)).html;
    } catch (refusal) {
      explanation.replaceChildren(element("p", { className: "error" }, refusal.message));
      delete explanation.dataset.asked;
    }
  });
  button?.addEventListener("click", async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    await sent("/settings/catalogue/uploads", file).then(({ next }) => location.assign(next), ({ message }) => setText(error, message));
    button.ariaBusy = null;
  });
  return line;
}

export function showFiles(files) {
  byId("dropped-files").replaceChildren(...files.map(lineFor));
}
