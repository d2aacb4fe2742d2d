// Saves the forms of the settings pages. A refused form stays as it was typed, with each mistake
// beside its control.

import { Refusal, askJson, byId, debounce, element, fillGaps } from "./common.js";

const DRAFT = "shelfprint.settings-draft";
const savingForms = (root = document) => [...root.querySelectorAll("form[data-saves]")];
const controlsOf = (form) => [...form.querySelectorAll("[name]:not([type=hidden], [type=file], [type=password], button)")];
const isTicked = (control) => ["checkbox", "radio"].includes(control.type);
const valueOf = (control) => (isTicked(control) ? control.checked : control.value);
const keyOf = (control) => [control.form.getAttribute("action"), control.name, isTicked(control) && control.value].join();
const shown = new Map(savingForms().flatMap(controlsOf).map((control) => [control, valueOf(control)]));
const isEdited = (control) => shown.has(control) && shown.get(control) !== valueOf(control);
let savedForm;
let notes = 0;

function setValue(control, value) {
  control[isTicked(control) ? "checked" : "value"] = value;
  control.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Put a note under a control or a group of them, and tie it to the control for a screen reader. */
function addNote(place, tone, text) {
  const note = element("p", { className: tone, id: `note-${++notes}` }, text);
  const control = place.matches("[name]") ? place : place.querySelector("[name]:not([type=hidden])");
  note.dataset.note = "";
  (place.closest(".field") ?? (place === control ? place.parentElement : place)).append(note);
  control?.setAttribute("aria-describedby", `${note.id} ${control.getAttribute("aria-describedby") ?? ""}`.trim());
  if (tone === "error") control?.setAttribute("aria-invalid", "true");
  if (place.closest("details")) place.closest("details").open = true;
  return control;
}

export function clearMistakes(form) {
  for (const note of form.querySelectorAll("[data-note]")) {
    const control = form.querySelector(`[aria-describedby~=${note.id}]`);
    control?.setAttribute("aria-describedby", control.getAttribute("aria-describedby").replace(note.id, "").trim());
    control?.removeAttribute("aria-invalid");
    note.remove();
  }
  form.querySelector("[data-refusal]").textContent = "";
}

/** The visible control or group that a mistake's field names. The longest name wins. */
function placeOf(form, field) {
  const nameOf = (place) => place.dataset.field ?? place.name;
  return [...form.querySelectorAll("[data-field], [name]:not([type=hidden], button)")]
    .filter((place) => !place.closest("[hidden]") && `.${field}`.endsWith(`.${nameOf(place)}`))
    .sort((a, b) => nameOf(b).length - nameOf(a).length)[0];
}

export function showMistakes(form, refusal) {
  const general = form.querySelector("[data-refusal]");
  const problems = refusal.problems.length ? refusal.problems : [{ field: refusal.field, whole: refusal.message }];
  const faulty = [];
  for (const problem of problems) {
    const place = problem.field && placeOf(form, problem.field);
    if (place) faulty.push(addNote(place, "error", problem.beside ?? problem.whole));
    else general.textContent += `${problem.whole ?? refusal.message} `;
  }
  (faulty.find(Boolean) ?? general).focus();
}

/** Take up what another editor saved, except in the controls that this one has changed. */
async function takeUpOtherEdits(form) {
  const text = await fetch(location.href).then((reply) => reply.text()).catch(() => "");
  const page = new DOMParser().parseFromString(text, "text/html");
  const fresh = savingForms(page).find((each) => each.getAttribute("action") === form.getAttribute("action"));
  if (!fresh) return;
  const theirs = new Map(controlsOf(fresh).map((control) => [keyOf(control), control]));
  for (const control of controlsOf(form)) {
    const other = theirs.get(keyOf(control));
    if (!other || valueOf(other) === shown.get(control)) continue;
    if (!isEdited(control)) setValue(control, valueOf(other));
    const value = other.selectedOptions?.[0]?.text ?? (other.value || "–");
    if (!isTicked(other)) addNote(control, "warning", fillGaps(document.querySelector(".settings").dataset.meanwhile, { value }));
    shown.set(control, valueOf(other));
  }
  form.elements.seen.value = fresh.elements.seen.value;
}

async function save(form, button) {
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = "true";
  clearMistakes(form);
  try {
    const answer = await askJson(button?.getAttribute("formaction") ?? form.getAttribute("action"), new FormData(form, button));
    // A page's own script may take the answer, by cancelling this event.
    if (form.dispatchEvent(new CustomEvent("answered", { detail: answer, bubbles: true, cancelable: true }))) {
      savedForm = form;
      return answer.next ? location.assign(answer.next) : location.reload();
    }
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    document.querySelector("#saved.success")?.remove(); // it spoke of an earlier Save
    if (error.code === "edited-meanwhile") await takeUpOtherEdits(form);
    showMistakes(form, error);
  }
  form.ariaBusy = null;
}

document.addEventListener("submit", (event) => {
  if (!event.target.matches("[data-saves]")) return;
  event.preventDefault();
  save(event.target, event.submitter);
});

// What was typed outlasts a change of language, and the saving of another form on the page.
addEventListener("pagehide", () => {
  const edited = [...shown.keys()].filter((control) => control.form && control.form !== savedForm && isEdited(control));
  sessionStorage.setItem(DRAFT, JSON.stringify([location.pathname, edited.map((each) => [keyOf(each), valueOf(each)])]));
});
addEventListener("pageshow", (event) => event.persisted && savedForm && location.reload());

const [draftPage, draft] = JSON.parse(sessionStorage.getItem(DRAFT)) ?? [];
for (const [key, value] of draftPage === location.pathname ? draft : []) {
  const control = [...shown.keys()].find((each) => keyOf(each) === key);
  if (control) setValue(control, value);
}

function showWhatApplies() {
  for (const part of document.querySelectorAll("[data-when]")) {
    const [name, ...values] = part.dataset.when.split(" ");
    part.hidden = !values.includes(part.closest("form").elements[name].value);
  }
}

document.addEventListener("input", showWhatApplies);
showWhatApplies();

// A preview names the form that it follows, and the route that draws it.
for (const preview of document.querySelectorAll("[data-follows]")) {
  const form = byId(preview.dataset.follows);
  let latest = 0;
  const draw = async () => {
    const turn = ++latest;
    const values = new FormData();
    // Not FormData(form), which leaves out the disabled controls of a read-only site.
    for (const each of controlsOf(form)) if (!isTicked(each) || each.checked) values.append(each.name, each.value);
    const answer = await askJson(preview.dataset.from, values).catch((refusal) => ({ refusal }));
    if (turn !== latest) return;
    if (answer.refusal) preview.replaceChildren(element("p", { className: "error" }, answer.refusal.problems[0]?.whole ?? answer.refusal.message));
    else preview.innerHTML = answer.html;
  };
  form.addEventListener("input", debounce(draw, 200));
  draw();
}

// On a phone the navigation is one line, which scrolls.
const shownPage = document.querySelector(".settings > nav [aria-current]");
shownPage?.parentElement.scrollTo(shownPage.offsetLeft - innerWidth / 3, 0);
byId("saved")?.focus();
