// The settings of a speech engine for the reader app Legado, which it imports as JSON.

// Legado runs what stands in double braces. Its speakSpeed is 5 to 50, where 10 is normal.
const TEXT_AND_SPEED = "text={{java.encodeURI(speakText)}}&speed={{Math.min(speakSpeed / 10, 4)}}";

export function legadoSettings({ voice, model, pitch }, key) {
  const others = new URLSearchParams({ voice, model, pitch, response_format: "mp3" });
  const request = { method: "POST", body: `${TEXT_AND_SPEED}&${others}` };
  const engine = {
    name: `ttsselect ${voice}`,
    url: `${new URL("say", location.href)},${JSON.stringify(request)}`,
    contentType: "audio/mpeg",
  };
  if (key) engine.header = JSON.stringify({ Authorization: `Bearer ${key}` });
  return JSON.stringify(engine, null, 2);
}
