// One sentence at a time: record it, hear what the check says, and move on.

import { allow, call, explained, notify, onPress, preference, report, sentences } from "./calls.js";
import { byId, html } from "./elements.js";
import { OPENING, rubyOf, withToneMark } from "./ruby.js";
import { say } from "./words.js";

const LONGEST_TAKE_MS = 58_000;
const KEYS = { " ": "record", r: "redo", l: "listen", k: "keep", arrowleft: "back", arrowright: "skip", escape: "rest" };

export class Booth {
  #microphone;
  #openMicrophone;
  #onChange;
  #sentences = [];
  #wanted = []; // names to read before the script goes on
  #visited = [];
  #name = null;
  #cells = [];
  #phase = "ready"; // or "recording", or "busy" while something is awaited
  #unsaved = null; // a take that was questioned, or that could not be written
  #replaces = ""; // the version of this sentence's take that the speaker knows of
  #lastSaved = null;
  #timer = 0;

  constructor(microphone, openMicrophone, onChange) {
    this.#microphone = microphone;
    this.#openMicrophone = openMicrophone;
    this.#onChange = onChange;
    const actions = {
      record: () => (this.#phase === "recording" ? this.#finish() : this.#record()),
      redo: () => this.#redo(),
      keep: () => this.#submit(this.#unsaved),
      listen: () => this.#listen(),
      rest: () => this.rest(),
      back: () => this.#back(),
      skip: () => this.#skip(),
    };
    for (const [id, action] of Object.entries(actions)) {
      onPress(id, () => {
        byId("record").focus({ preventScroll: true }); // so that Space always means the same
        return action();
      });
    }
    byId("above").onchange = () => {
      preference("above", byId("above").value);
      this.show();
    };
    microphone.onLost = () => {
      this.rest();
      report(new Error("microphoneLost"));
    };
    addEventListener("keydown", onKey);
    addEventListener("beforeunload", (event) => this.#unsaved && event.preventDefault());
  }

  update({ sentences, settings }) {
    this.#sentences = sentences;
    byId("sentence").lang = settings.script === "traditional" ? "zh-Hant" : "zh-Hans";
    this.show();
  }

  // Goes to the first sentence that is still to be read.
  async resume(state) {
    this.update(state);
    byId("above").value = preference("above") ?? (state.settings.readings === "tw" ? "zhuyin" : "pinyin");
    this.#name = null;
    this.#visited = [];
    const next = this.#next();
    await this.#moveTo(next ?? this.#sentences.at(-1).name);
    notify("verdict", () => say(next ? "howToRecord" : "allRead"));
    byId("record").focus();
  }

  async goTo(name, ...later) {
    if (this.#phase === "busy") return;
    this.#wanted = later;
    await this.#moveTo(name);
    notify("verdict");
  }

  // Drops the take that is under way.
  rest() {
    byId("playback").pause();
    if (this.#phase !== "recording") return;
    this.#microphone.cancel();
    this.#enter("ready");
    notify("verdict", () => say("paused"));
  }

  show() {
    const index = this.#sentences.findIndex(({ name }) => name === this.#name);
    const isRecorded = this.#sentences[index]?.recorded;
    const place = index < 0 ? say("extraSentence") : say("placeInScript", { number: index + 1, count: this.#sentences.length });
    byId("place").textContent = isRecorded ? `${place} · ${say("recorded")}` : place;
    byId("booth").dataset.phase = this.#phase;
    const start = isRecorded || this.#unsaved ? "recordAgain" : "record";
    byId("record").textContent = say({ ready: start, recording: "finish", busy: "wait" }[this.#phase]);
    const isFree = this.#phase !== "busy";
    byId("keep").hidden = !this.#unsaved || !isFree;
    byId("keep").dataset.words = this.#unsaved?.isQuestioned ? "keep" : "saveAgain";
    byId("keep").textContent = say(byId("keep").dataset.words);
    for (const id of ["record", "redo", "skip"]) allow(id, isFree);
    allow("keep", !byId("keep").hidden);
    allow("back", isFree && (this.#visited.length > 0 || index > 0));
    allow("listen", isFree && Boolean(this.#unsaved || isRecorded || this.#lastSaved));
    allow("rest", this.#phase === "recording");
    const shown = sentenceNodes(this.#cells, byId("above").value);
    // A screen reader would read the sentence out again.
    if (byId("sentence").textContent !== shown.map((node) => node.textContent).join("")) {
      byId("sentence").replaceChildren(...shown);
    }
  }

  #enter(phase) {
    clearTimeout(this.#timer);
    this.#phase = phase;
    this.show();
  }

  async #whileBusy(work) {
    byId("playback").pause();
    this.#enter("busy");
    try {
      return await work();
    } finally {
      this.#enter("ready");
    }
  }

  async #record() {
    if (!byId("playback").paused || !byId("speech").paused) this.#microphone.forget();
    byId("speech").pause();
    await this.#whileBusy(this.#openMicrophone);
    this.#unsaved = null;
    notify("verdict", () => say("readNow"));
    this.#begin();
  }

  #begin() {
    this.#replaces = this.#sentences.find(({ name }) => name === this.#name)?.version ?? "";
    this.#microphone.begin();
    this.#enter("recording");
    this.#timer = setTimeout(() => {
      this.rest();
      notify("verdict", () => say("tooLongATake"));
    }, LONGEST_TAKE_MS);
  }

  #redo() {
    if (this.#phase === "recording") this.#microphone.forget();
    return this.#record();
  }

  async #finish() {
    notify("verdict", () => say("checking"));
    const take = await this.#whileBusy(() => this.#microphone.end());
    const isRedo = this.#isRecorded(this.#name);
    if (!(await this.#submit(take)) || isRedo || byId("studio").hidden) return;
    notify("verdict", () => sentences(say("saved"), say("readNext")), "good");
    this.#begin();
  }

  // Whether the page has moved on to a sentence that is still to be read.
  async #submit(take) {
    const name = this.#name;
    this.#unsaved = take;
    let verdict;
    try {
      const query = new URLSearchParams({ rate: take.rate, keep: Boolean(take.isQuestioned), replaces: this.#replaces });
      verdict = await this.#whileBusy(() => call(`sentences/${name}/take?${query}`, take.body));
    } catch (error) {
      notify("verdict", () => sentences(say("notSaved"), explained(error)), "bad");
      return false;
    }
    this.#unsaved = verdict.saved ? null : { ...take, isQuestioned: true };
    if (!verdict.saved) {
      if (verdict.version !== this.#replaces) await this.#whileBusy(this.#onChange);
      this.#replaces = verdict.version;
      notify("verdict", () => verdict.faults.map((fault) => say(fault)).join("\n"), "bad");
      this.show();
      return false;
    }
    this.#lastSaved = name;
    notify("verdict", () => say("saved"), "good");
    await this.#whileBusy(this.#onChange);
    const next = this.#next();
    if (!next) {
      notify("verdict", () => sentences(say("saved"), say("allRead")), "good");
      return false;
    }
    await this.#moveTo(next);
    return true;
  }

  #listen() {
    this.rest();
    const name = this.#isRecorded(this.#name) ? this.#name : this.#lastSaved;
    const playback = byId("playback");
    URL.revokeObjectURL(playback.src);
    playback.src = this.#unsaved ? URL.createObjectURL(asWav(this.#unsaved)) : `api/sentences/${name}/take?${Date.now()}`;
    playback.play().catch(() => {}); // a pause may overtake it
  }

  async #back() {
    const index = this.#sentences.findIndex(({ name }) => name === this.#name);
    const earlier = this.#visited.slice(0, -1);
    await this.#moveTo(this.#visited.at(-1) ?? this.#sentences[index - 1].name);
    this.#visited = earlier;
    this.show();
    notify("verdict");
  }

  async #skip() {
    const wasRecording = this.#phase === "recording";
    const index = this.#sentences.findIndex(({ name }) => name === this.#name);
    this.rest();
    let next = this.#sentences[index + 1]?.name;
    if (!this.#isRecorded(this.#name)) {
      await this.#whileBusy(() => call(`sentences/${this.#name}/skip`, {}).then(this.#onChange));
      next = this.#next();
    }
    if (!next) return notify("verdict", () => say("allRead"));
    await this.#moveTo(next);
    notify("verdict");
    if (wasRecording && !this.#isRecorded(next)) {
      this.#microphone.forget();
      await this.#record();
    }
  }

  #isRecorded(wanted) {
    return this.#sentences.some(({ name, recorded }) => name === wanted && recorded);
  }

  #next() {
    this.#wanted = this.#wanted.filter((name) => name !== this.#name && !this.#isRecorded(name));
    const index = this.#sentences.findIndex(({ name }) => name === this.#name);
    const onward = [...this.#sentences.slice(index + 1), ...this.#sentences.slice(0, index + 1)];
    return this.#wanted[0] ?? onward.find(({ recorded, skipped }) => !recorded && !skipped)?.name;
  }

  async #moveTo(name) {
    this.#microphone.cancel();
    await this.#whileBusy(async () => {
      this.#cells = await call(`sentences/${name}`);
      if (this.#name && this.#name !== name) this.#visited.push(this.#name);
      this.#name = name;
      this.#unsaved = null;
    });
  }
}

function onKey(event) {
  const id = KEYS[event.key?.toLowerCase()];
  const { target } = event;
  const isHere = target === document.body || (byId("booth").contains(target) && target.tagName !== "SELECT");
  if (!id || byId("studio").hidden || event.ctrlKey || event.metaKey || event.altKey) return;
  if (!isHere && (id !== "rest" || byId("booth").dataset.phase !== "recording")) return;
  if (id === "record" && target.tagName === "BUTTON") return; // Space presses it as it is
  event.preventDefault();
  if (!event.repeat) byId(id).click();
}

// Punctuation shares a group with its character, so that no line begins with a comma.
function sentenceNodes(cells, above) {
  const groups = [];
  let opening = "";
  for (const { text, pinyin, zhuyin } of cells) {
    if (pinyin) {
      const reading = above === "zhuyin" ? [zhuyin, "zh-Bopo"] : [withToneMark(pinyin)];
      groups.push(html("span", {}, opening, above === "none" ? text : rubyOf(text, ...reading)));
      opening = "";
    } else {
      opening = text.match(OPENING)?.[0] ?? "";
      if (!groups.length) groups.push(html("span", {}));
      groups.at(-1).append(text.slice(0, text.length - opening.length));
    }
  }
  return groups;
}

function asWav({ body, rate }) {
  const [FLOAT, MONO, BYTES] = [3, 1, 4];
  const numbers = (...values) => new Uint32Array(values);
  const format = numbers(16, FLOAT | (MONO << 16), rate, rate * BYTES, BYTES | ((8 * BYTES) << 16));
  return new Blob(["RIFF", numbers(36 + body.size), "WAVEfmt ", format, "data", numbers(body.size), body], { type: "audio/wav" });
}
