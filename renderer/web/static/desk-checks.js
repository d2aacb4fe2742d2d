// Checks the whole batch in the background: which entries would get no label or a warning, and which have a page.
import { pause } from "./common.js";
import { desk, itemOf } from "./desk-batch.js";
import { choices } from "./desk-choices.js";
import { askDesk } from "./desk-parts.js";
import { choicesFor } from "./desk-stocks.js";
import { isFinal } from "./printing.js";

const AT_ONCE = 100;
const keyOf = ({ id, lines }) => `${id} ${lines ?? ""}`;
let verdicts = new Map(), checkedFor, isChecking = false;

/** What is known of an entry so far: `isToCheck` and `hasPage`. */
export const verdictOn = (entry) => verdicts.get(keyOf(entry)) ?? {};

function unchecked() {
  const chosen = JSON.stringify(choices());
  if (chosen !== checkedFor) [verdicts, checkedFor] = [new Map(), chosen];
  return desk.entries.filter((entry) => entry.item && !entry.due && !verdicts.has(keyOf(entry)));
}

/** `show` is called whenever more is known. */
export async function checkBatch(show) {
  if (!unchecked().length || isChecking) return;
  isChecking = true;
  await pause(300); // scans and their pictures come first
  for (let waiting; (waiting = unchecked()).length; show()) {
    const { form } = waiting[0], asked = waiting.filter((entry) => entry.form === form).slice(0, AT_ONCE);
    const body = { ...choicesFor(choices(), { form }), items: asked.map(itemOf) }, keys = asked.map(keyOf), into = verdicts;
    // Choices that are refused say so themselves.
    const answer = await askDesk("check", body).catch((error) => isFinal(error) && { to_check: [], known: [] });
    if (!answer) break; // the next change of the batch tries again
    keys.forEach((key, at) => into.set(key, { isToCheck: answer.to_check.includes(at + 1), hasPage: answer.known.includes(at + 1) }));
  }
  isChecking = false;
}
