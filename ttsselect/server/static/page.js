// The form, the calls to the server, and the player.

import { Chart } from "./chart.js";
import { byId, html } from "./elements.js";
import { legadoSettings } from "./legado.js";
import { translated } from "./messages.js";
import { Reading } from "./reading.js";
import { say, showWords, switchLanguage } from "./words.js";

const EXAMPLES = {
  polyphones: "他在银行工作，喜欢音乐，每天都快乐地步行上班。",
  numbers: "今天最高气温26℃，降水概率37.5%，下午3:45有雨。",
  traditional: "母親明年將離開台南前往嘉義。",
  mixed: "请打开Wi-Fi，把这份PDF发到我的email。",
  poem: "白日依山尽，黄河入海流。\n欲穷千里目，更上一层楼。",
};
const WAV_HEADER_BYTES = 44;

const audio = byId("audio");
const reading = new Reading(playFrom, rewrite);
const chart = new Chart(playFrom);
let voices = [];
let spokenOrder = null;
let underWay = null;
let messages = [];

// The exponent is on the slider, so that half and double speed lie equally far from the middle.
const speed = () => Number((2 ** byId("speed").value).toFixed(2));

async function ask(path, order, signal) {
  const headers = { "Content-Type": "application/json" };
  const key = byId("key").value.trim();
  if (key) headers.Authorization = `Bearer ${String.fromCharCode(...new TextEncoder().encode(key))}`;
  const method = order ? "POST" : "GET";
  const response = await fetch(path, { method, headers, signal, body: JSON.stringify(order) }).catch(
    (error) => Promise.reject(signal?.aborted ? error : new Error("unreachable")),
  );
  byId("key-form").hidden = response.status !== 401;
  if (response.status === 401) {
    byId("key").focus();
    throw new Error(key ? "wrongKey" : "");
  }
  if (response.ok) return response;
  const refusal = await response.json().catch(() => null);
  const { message, code } = refusal?.error ?? { message: "unreachable" };
  throw Object.assign(new Error(message), { code });
}

// Each has a message: the name of some words of the page, or the server's own with its code.
function tell(...told) {
  messages = told;
  byId("message").textContent = told.map(translated).join("\n");
}

function report(error) {
  if (error.name !== "AbortError") tell(error);
}

async function loadVoices() {
  ({ voices } = await (await ask("v1/audio/voices")).json());
  byId("voice").replaceChildren(...voices.map(({ id }) => html("option", { value: id }, id)));
  tell();
  showVoice();
}

function showVoice() {
  const { engines, credit, licence } = voices[byId("voice").selectedIndex];
  const options = engines.map((engine) =>
    html("option", { value: `ttsselect-${engine}`, "data-words": engine }, say(engine)),
  );
  byId("engine").replaceChildren(...options);
  byId("credit").textContent = [credit, licence].filter(Boolean).join(" · ");
  showLegado();
}

const chosenVoice = () => ({
  voice: byId("voice").value,
  model: byId("engine").value,
  pitch: Number(byId("pitch").value),
});

function showLegado() {
  const settings = legadoSettings(chosenVoice(), byId("key").value.trim());
  byId("legado-settings").textContent = settings;
  offer(byId("save-legado"), settings, "application/json");
  byId("legado-unreachable").hidden = !/^(localhost|127\..*|\[::1\])$/.test(location.hostname);
}

async function speak() {
  underWay?.abort();
  const call = (underWay = new AbortController());
  const order = { input: byId("text").value, ...chosenVoice(), speed: speed(), response_format: "wav" };
  byId("speak").classList.add("busy");
  try {
    showAnswer(order, await (await ask("v1/audio/explain", order, call.signal)).json());
  } catch (error) {
    report(error);
  } finally {
    if (underWay === call) byId("speak").classList.remove("busy");
  }
}

function showAnswer(order, answer) {
  const spoke = answer.words.length > 0;
  tell(...(spoke ? [] : [{ message: "nothingToSay" }]), ...answer.notices);
  byId("result").hidden = byId("explanation").hidden = !spoke;
  audio.pause();
  if (!spoke) return;
  spokenOrder = order;
  const encoded = atob(answer.audio);
  const wav = new Uint8Array(encoded.length).map((_, index) => encoded.charCodeAt(index));
  audio.src = offer(byId("save-wav"), wav, answer.media_type);
  offer(byId("save-srt"), answer.srt, "application/x-subrip");
  offer(byId("save-vtt"), answer.vtt, "text/vtt");
  byId("position").max = answer.duration_s;
  reading.show(order.input, answer.words);
  chart.show(answer, new Int16Array(wav.buffer, WAV_HEADER_BYTES));
  playFrom(0);
}

function offer(link, content, type) {
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([content], { type }));
  return link.href;
}

const mp3Link = html("a", { download: "speech.mp3" });

async function saveMp3() {
  const response = await ask("v1/audio/speech", { ...spokenOrder, response_format: "mp3" });
  offer(mp3Link, await response.blob(), "audio/mpeg");
  mp3Link.click();
}

async function rewrite(text, syllableIndex) {
  byId("text").value = text;
  await speak();
  reading.focus(syllableIndex);
}

function playFrom(time_s) {
  audio.currentTime = time_s;
  audio.play().catch(showPlayer); // a browser may insist on a press of the play button
}

let nextFrame = 0;

function showPlayer() {
  const time_s = audio.currentTime;
  const clock = `${time_s.toFixed(1)} / ${Number(byId("position").max).toFixed(1)} s`;
  byId("clock").textContent = clock;
  byId("position").value = time_s;
  byId("play").classList.toggle("playing", !audio.paused);
  byId("play").setAttribute("aria-label", say(audio.paused ? "play" : "pause"));
  reading.light(time_s);
  chart.moveCursor(time_s, !audio.paused);
  cancelAnimationFrame(nextFrame);
  if (!audio.paused) nextFrame = requestAnimationFrame(showPlayer);
}

function showSliders() {
  const pitch = byId("pitch").value;
  const shown = { speed: `${speed()}×`, pitch: `${pitch > 0 ? "+" : ""}${pitch} ${say("semitones")}` };
  for (const [name, text] of Object.entries(shown)) {
    byId(`${name}-shown`).textContent = text;
    byId(name).setAttribute("aria-valuetext", text);
  }
}

function showLanguage() {
  showWords();
  tell(...messages);
  byId("language").textContent = say("otherLanguage");
  byId("text").placeholder = say("placeholder");
  showSliders();
  showPlayer();
  chart.showWords();
}

function onSubmit(form, action) {
  form.onsubmit = (event) => {
    event.preventDefault();
    action().catch(report);
  };
}

onSubmit(byId("order"), speak);
onSubmit(byId("key-form"), loadVoices);
byId("text").onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("order").requestSubmit();
};
byId("voice").onchange = showVoice;
byId("engine").onchange = byId("pitch").onchange = showLegado;
byId("speed").oninput = byId("pitch").oninput = showSliders;
byId("language").onclick = () => {
  switchLanguage();
  showLanguage();
};
byId("play").onclick = () => (audio.paused ? playFrom(audio.ended ? 0 : audio.currentTime) : audio.pause());
byId("position").oninput = (event) => {
  audio.currentTime = event.target.value;
};
byId("save-mp3").onclick = () => saveMp3().catch(report);
audio.onplay = audio.onpause = audio.onseeking = showPlayer;

for (const [name, text] of Object.entries(EXAMPLES)) {
  const button = html("button", { type: "button", class: "quiet", "data-words": name });
  button.onclick = () => {
    byId("text").value = text;
    speak();
  };
  byId("examples").append(button);
}
byId("text").value ||= EXAMPLES.polyphones;
showLanguage();
loadVoices().catch(report);
