// Preact and htm, which the page loads ahead of its own code.

export const { h, render } = globalThis.preact;
export const { useEffect, useLayoutEffect, useRef, useState } = preactHooks;
export const html = htm.bind(h);
