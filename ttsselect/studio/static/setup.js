// The first page: who speaks, what they read, and whether the room and the level will do.

import { allow, call, explained, notify, onPress, onSubmit, preference, report } from "./calls.js";
import { byId, html } from "./elements.js";
import { say } from "./words.js";

const SILENCE_S = 2;
const SPEECH_S = 4;
const TEST_SENTENCES = { simplified: "你好，今天天气真不错。", traditional: "你好，今天天氣真不錯。" };

export class Setup {
  #microphone;

  // onDone gets the studio's state once the answers are saved.
  constructor(microphone, onDone) {
    this.#microphone = microphone;
    onSubmit("setup", async () => onDone(await call("settings", answers())));
    onPress("sound-check", () => this.#checkSound());
    byId("own-file").onchange = () => readFile().catch(report);
    byId("device").onchange = () => {
      preference("device", byId("device").value);
      microphone.close();
      notify("room");
      this.openMicrophone().catch(report);
    };
    navigator.mediaDevices?.addEventListener("devicechange", () => this.#listDevices());
  }

  show({ settings, progress }) {
    const inTaiwan = navigator.language === "zh-TW";
    const usual = /^zh-(TW|HK|MO|Hant)/.test(navigator.language) ? "traditional" : "simplified";
    byId("name").value = settings?.name ?? "";
    byId("consent").checked = Boolean(settings);
    byId("script").value = settings?.script ?? usual;
    byId("standard").value = settings?.readings ?? (inTaiwan ? "tw" : "cn");
    byId("own-text").value = settings?.own_text ?? "";
    byId("trust-text").checked = Boolean(settings?.trust_text);
    byId("own").open = Boolean(settings?.own_text);
    byId("script").disabled = byId("standard").disabled = progress?.takes > 0;
    byId("fixed").hidden = !progress?.takes;
    byId("name").focus();
    this.#listDevices();
  }

  async openMicrophone() {
    await this.#microphone.open(byId("device").value || preference("device"));
    this.#listDevices(); // they have names only once the user has allowed one
  }

  async #listDevices() {
    const devices = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
    const named = devices.filter(({ kind, label }) => kind === "audioinput" && label);
    const options = named.map(({ deviceId, label }) => html("option", { value: deviceId }, label));
    const usual = html("option", { value: "", "data-words": "usualDevice" }, say("usualDevice"));
    byId("device").replaceChildren(...(options.length ? options : [usual]));
    const chosen = this.#microphone.deviceId ?? preference("device");
    if (named.some(({ deviceId }) => deviceId === chosen)) byId("device").value = chosen;
  }

  async #checkSound() {
    const microphone = this.#microphone;
    allow("sound-check", false);
    byId("start").disabled = byId("device").disabled = true;
    try {
      await this.openMicrophone();
      notify("room", () => say("stayQuiet"), "cue");
      await microphone.hear(0.4); // the click dies away, and the device settles
      microphone.forget();
      microphone.begin();
      await microphone.hear(SILENCE_S);
      notify("room", () => say("nowRead") + TEST_SENTENCES[byId("script").value], "cue");
      await microphone.hear(SPEECH_S);
      const { body, rate } = await microphone.end();
      notify("room", () => say("checking"));
      const { faults, level_db, noise_db } = await call(`sound-check?rate=${rate}`, body);
      const levels = { level: Math.round(level_db), lead: Math.min(Math.round(level_db - noise_db), 90) };
      const lines = [...(faults.length ? faults : ["roomIsGood"]), ...(level_db ? ["levels"] : [])];
      notify("room", () => lines.map((line) => say(line, levels)).join("\n"), faults.length ? "bad" : "good");
    } catch (error) {
      microphone.cancel();
      notify("room", () => explained(error), "bad");
    }
    allow("sound-check", true);
    byId("start").disabled = byId("device").disabled = false;
  }
}

const answers = () => ({
  name: byId("name").value,
  consent: byId("consent").checked,
  script: byId("script").value,
  readings: byId("standard").value,
  own_text: byId("own-text").value,
  trust_text: byId("trust-text").checked,
});

async function readFile() {
  const [file] = byId("own-file").files;
  if (!file) return;
  notify("message");
  byId("own-text").value = (await call(`document?name=${encodeURIComponent(file.name)}`, file)).text;
}
