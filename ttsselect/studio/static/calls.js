// Calls to the studio's server, and notices that follow the page's language.

import { byId } from "./elements.js";
import { translated } from "./messages.js";
import { isChinese, knows, say } from "./words.js";

const notices = new Map();

// With a body it is a POST. It fails with the name of some words, or with the server's message.
export async function call(path, body) {
  const sent = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(`api/${path}`, { method: body ? "POST" : "GET", body: sent }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!answer) throw new Error("unreachable");
  if (response.ok) return answer;
  const { code, message } = answer.error;
  throw Object.assign(new Error(message), { code });
}

// A refusal has words of its own where its code names some.
export const explained = (error) =>
  knows(error.code) ? say(error.code, { message: error.message }) : translated(error);

// `text` is a function, which is called again when the language changes.
export function notify(id, text = () => "", mood = "") {
  notices.set(id, text);
  byId(id).textContent = text();
  for (const name of ["good", "bad", "cue"]) byId(id).classList.toggle(name, name === mood);
}

export const report = (error) => notify("message", () => explained(error));

export const sentences = (...parts) => parts.join(isChinese() ? "" : " ");

export function showNotices() {
  for (const [id, text] of notices) byId(id).textContent = text();
}

// Unlike `disabled`, this leaves the keyboard's focus where it is.
export const allow = (id, isAllowed) => byId(id).setAttribute("aria-disabled", !isAllowed);

export function onPress(id, action) {
  byId(id).onclick = async () => {
    if (byId(id).getAttribute("aria-disabled") === "true") return;
    notify("message");
    await (async () => action())().catch(report);
  };
}

export function onSubmit(id, action) {
  byId(id).onsubmit = (event) => {
    event.preventDefault();
    notify("message");
    action().catch(report);
  };
}

// Choices that belong to this browser. It may be set to keep none.
export function preference(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(name, value);
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}
