// Questions to the engine: the server's, or the WebAssembly in this file, which runs in workers.

import { useEffect, useRef, useState } from "./lib.js";
import { state } from "./state.js";

/** Work that nobody waits for any more may go on this long, in milliseconds, so that a drag still draws pictures. */
const PATIENCE = 250;
/** The pause before the longer work starts, in milliseconds. */
const PAUSE = 120;
/** The paths of a first answer. */
const FEW_PATHS = 1024;

const packed = document.getElementById("engine")?.textContent;
export const isServed = !packed;
/** Each new worker is given these. @type {Map<string, Blob>} */
const dropped = new Map();

/** @type {Link} */
const askServer = async (route, body, signal) => {
  const address = `api/${route.replace(/(?<=^files\/).*/s, encodeURIComponent)}`;
  const response = await fetch(address, { method: "POST", body, signal }).catch(() => {
    throw new Error("the explorer does not answer; start `outlast serve` again");
  });
  const answer = await response.json();
  if (!response.ok) throw answer;
  return answer;
};

/** All that a worker runs. It is sent as text, so it can use nothing else in this script. */
const serveInWorker = () => {
  /** @type {Json} */
  let engine;
  // The reader of workbooks links to JavaScript for random numbers, which it never asks for.
  const refuse = () => {
    throw new Error("it called out of its sandbox");
  };
  const imports = new Proxy({}, { get: () => new Proxy({}, { get: () => refuse }) });
  onmessage = async ({ data: { module, route, body } }) => {
    try {
      engine ??= (await WebAssembly.instantiate(/** @type {WebAssembly.Module} */ (module), imports)).exports;
      const head = new TextEncoder().encode(route);
      const message = new Uint8Array(await new Blob([head, body]).arrayBuffer());
      const start = engine.room(message.length) >>> 0;
      new Uint8Array(engine.memory.buffer).set(message, start);
      const length = engine.answer(head.length);
      postMessage(JSON.parse(new TextDecoder().decode(new Uint8Array(engine.memory.buffer, engine.reply() >>> 0, length))));
    } catch (error) {
      postMessage({ isBroken: true, refusal: { message: `the engine stopped (${error}); try a smaller plan, or the command line` } });
    }
  };
};

/** @type {(text: string) => Promise<WebAssembly.Module>} */
const compile = (text) => {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let place = 0; place < bytes.length; place++) bytes[place] = characters.charCodeAt(place);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compileStreaming(new Response(stream, { headers: { "content-type": "application/wasm" } }));
};
/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

/** A worker cannot be interrupted, so one that is called off is replaced. @type {(text: string) => Link} */
const workerLink = (text) => {
  const script = URL.createObjectURL(new Blob([`(${serveInWorker})()`], { type: "text/javascript" }));
  let [worker, known] = [new Worker(script), new Set()];
  const replace = () => {
    worker.terminate();
    [worker, known] = [new Worker(script), new Set()];
  };
  /** @type {Link} */
  const send = async (route, body, signal) => {
    const module = await (compiled ??= compile(text));
    signal.throwIfAborted();
    const { answer, refusal, isBroken } = await new Promise((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = worker.onmessageerror = signal.onabort = () =>
        resolve({ isBroken: true, refusal: { message: "this browser cannot run the engine; try a newer one" } });
      worker.postMessage({ module, route, body });
    });
    if (isBroken) replace();
    if (refusal) throw refusal;
    return answer;
  };
  return async (route, body, signal) => {
    for (const [name, file] of dropped) {
      if (!known.has(file)) await send(`files/${name}`, file, signal);
      known.add(file);
    }
    return send(route, body, signal);
  };
};

/**
 * Asks one question at a time, and skips those that were called off as they waited.
 * @returns {(route: string, question: object, signal?: AbortSignal) => Promise<Json>}
 */
const lane = () => {
  const link = packed ? workerLink(packed) : askServer;
  /** @type {Promise<unknown>} */
  let turn = Promise.resolve();
  return (route, question, signal) => {
    const job = turn.then(() => {
      signal?.throwIfAborted();
      const late = new AbortController();
      const timer = setInterval(() => signal?.aborted && late.abort(), PATIENCE);
      return link(route, JSON.stringify(question), late.signal)
        .catch((error) => Promise.reject(late.signal.aborted ? late.signal.reason : error))
        .finally(() => clearInterval(timer));
    });
    turn = job.catch(() => {});
    return job;
  };
};

export const askNow = lane();
export const askLater = lane();

/** Lets plans name this file. @type {(file: File) => Promise<void>} */
export const giveFile = async (file) => {
  if (isServed) await askServer(`files/${file.name}`, file, new AbortController().signal);
  else dropped.set(file.name, new Blob([await file.arrayBuffer()]));
};

/**
 * The answer to a question: from few paths at first, and then from all. The last one stays until there is another.
 * @template T
 * @param {string} route
 * @param {object} question
 * @param {boolean} isUrgent Whether the first answer is asked for at once, ahead of all other work.
 * @returns {Reply<T>}
 */
export const useAnswer = (route, question, isUrgent = false) => {
  const key = JSON.stringify([route, question, state.files]);
  const [last, setLast] = useState(/** @type {Reply<T> & { key?: string }} */ ({ stage: "waiting" }));
  const calledOff = useRef(new AbortController());
  const latest = useRef("");
  // An effect would start a frame later.
  if (latest.current !== key) {
    latest.current = key;
    calledOff.current.abort();
    const { signal } = (calledOff.current = new AbortController());
    const pause = () => new Promise((wake) => setTimeout(wake, PAUSE));
    const answer = async () => {
      if (!isUrgent) await pause();
      setLast({ key, stage: "rough", answer: await (isUrgent ? askNow : askLater)(route, { ...question, most_paths: FEW_PATHS }, signal) });
      if (isUrgent) await pause();
      const refined = await askLater(route, question, signal);
      if (!signal.aborted) setLast({ key, stage: "done", answer: refined });
    };
    answer().catch((refusal) => signal.aborted || setLast((last) => ({ key, stage: "done", answer: last.answer, refusal })));
  }
  useEffect(() => () => calledOff.current.abort(), []);
  return last.key === key ? last : { ...last, stage: "waiting" };
};
