/**
 * Lets the page paint and take input. Chromium does WebCrypto's symmetric work on the calling thread, so awaiting that
 * alone never does. A timer would be held back for a second or more in a background tab.
 */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
