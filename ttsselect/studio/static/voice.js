// Progress, the build, and the voice that comes of it.

import { allow, call, notify, onPress, onSubmit, report } from "./calls.js";
import { byId, html } from "./elements.js";
import { translated } from "./messages.js";
import { say } from "./words.js";

const POLL_MS = 500;
const GREETINGS = { simplified: "你好，这是我的声音。", traditional: "你好，這是我的聲音。" };
const minutes = (seconds) => (seconds / 60).toFixed(1);

export class VoicePanel {
  #booth;
  #refresh;
  #state = null;
  #suggestions = null;
  #isWatching = false;

  constructor(booth, refresh) {
    this.#booth = booth;
    this.#refresh = refresh;
    onPress("build", async () => {
      booth.rest();
      await call("build", {});
      await refresh();
    });
    onPress("make-default", async () => {
      const name = await call("default", {});
      notify("spoken", () => say("isDefault", { name }), "good");
    });
    onPress("record-these", () => this.#record(...this.#unread().map(({ name }) => name)));
    onSubmit("order", () => this.#speak());
    byId("text").onkeydown = (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("order").requestSubmit();
    };
    byId("speech").onplay = () => booth.rest();
    byId("all").ontoggle = () => this.show();
    byId("list").onchange = () => booth.goTo(byId("list").value).catch(report);
  }

  update(state) {
    this.#state = state;
    byId("text").value ||= GREETINGS[state.settings.script];
    if (state.build.state === "running") this.#watchBuild().catch(report);
    if (state.voice && !this.#suggestions) this.#suggest().catch(report);
    this.show();
  }

  show() {
    if (!this.#state) return;
    const { progress, sentences, build, voice } = this.#state;
    byId("minutes").textContent = say("minutes", { minutes: minutes(progress.seconds), takes: progress.takes, count: sentences.length });
    byId("takes-bar").value = progress.takes / sentences.length;
    byId("coverage").textContent = say("coverage", progress);
    byId("coverage-bar").value = progress.syllables / (progress.all_syllables || 1);
    byId("build").textContent = say(voice ? "buildAgain" : "build");
    allow("build", progress.takes > 0 && build.state !== "running");
    byId("building").hidden = build.state !== "running";
    byId("build-bar").value = build.share;

    const leftOut = sentences.filter(({ name }) => build.left_out.includes(name));
    if (build.state === "failed") notify("outcome", () => say("buildFailed", build), "bad");
    else if (build.state === "done" && voice) this.#showOutcome(leftOut.length > 0);
    else notify("outcome");
    this.#list("left-out", leftOut);
    if (byId("all").open) showAll(sentences);

    byId("voice").hidden = !voice;
    if (voice) byId("voice-size").textContent = say("voiceSize", { ...voice, minutes: minutes(voice.seconds) });
    if (voice) byId("download").textContent = say("downloadVoice", { megabytes: (voice.bytes / 1e6).toFixed(1) });
    byId("helpful").hidden = !this.#unread().length;
    this.#list("suggestions", this.#unread());
  }

  // Says how far the voice is from enough, in sentences as long as those that it has.
  #showOutcome(hasLeftOut) {
    const { voice: { seconds, recordings }, enough_minutes: { usable, good } } = this.#state;
    const [words, goal] = seconds < 60 * usable ? ["onlyATrial", usable] : [seconds < 60 * good ? "usable" : "built", good];
    const count = Math.ceil((60 * goal - seconds) / (seconds / recordings));
    const lines = [words, ...(hasLeftOut ? ["leftOut"] : [])];
    const text = () => lines.map((line) => say(line, { seconds: Math.round(seconds), usable, good, count })).join("\n");
    notify("outcome", text, hasLeftOut ? "bad" : words === "onlyATrial" ? "cue" : "good");
  }

  #unread() {
    const read = new Set(this.#state.sentences.filter(({ recorded }) => recorded).map(({ name }) => name));
    return (this.#suggestions ?? []).filter(({ name }) => !read.has(name));
  }

  #list(id, sentences) {
    const items = sentences.map(({ name, text }) => {
      const button = html("button", { type: "button", lang: byId("sentence").lang }, text);
      button.onclick = () => this.#record(name).catch(report);
      return html("li", {}, button);
    });
    byId(id).replaceChildren(...items);
  }

  async #record(...names) {
    await this.#booth.goTo(...names);
    byId("booth").scrollIntoView();
    byId("record").focus();
  }

  async #watchBuild() {
    if (this.#isWatching) return;
    this.#isWatching = true;
    try {
      for (let build = this.#state.build; build.state === "running"; build = await call("build")) {
        byId("build-bar").value = build.share;
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
    } catch (error) {
      this.#state.build.state = "none"; // a build ends with its server
      this.show();
      throw error;
    } finally {
      this.#isWatching = false;
    }
    this.#suggestions = null;
    notify("spoken");
    await this.#refresh();
  }

  async #suggest() {
    this.#suggestions = [];
    this.#suggestions = await call("suggestions");
    this.show();
  }

  async #speak() {
    byId("speak").classList.add("busy");
    try {
      const { audio, notices } = await call("say", { input: byId("text").value });
      const bytes = Uint8Array.from(atob(audio), (letter) => letter.charCodeAt(0));
      const speech = byId("speech");
      URL.revokeObjectURL(speech.src);
      speech.src = URL.createObjectURL(new Blob([bytes], { type: "audio/wav" }));
      speech.hidden = false;
      // A young voice lacks many sounds, and one line says so better than one for each.
      const lacking = notices.filter(({ code }) => code === "never_recorded");
      const sounds = [...new Set(lacking.map(({ subject }) => subject))].join(", ");
      const others = notices.filter((notice) => !lacking.includes(notice));
      notify("spoken", () => [...(sounds ? [say("lacking", { sounds })] : []), ...others.map(translated)].join("\n"));
      speech.play().catch(() => {}); // a browser may insist on a press of its play button
    } finally {
      byId("speak").classList.remove("busy");
    }
  }
}

function showAll(sentences) {
  const { value, scrollTop } = byId("list");
  const options = sentences.map(({ name, text, recorded, skipped }, index) => {
    const mark = recorded ? "✓" : skipped ? `(${say("skipped")})` : "";
    return html("option", { value: name }, `${index + 1}. ${text} ${mark}`);
  });
  byId("list").replaceChildren(...options);
  Object.assign(byId("list"), { value, scrollTop });
}
