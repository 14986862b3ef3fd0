// Next runs this before any page's code. Zod would otherwise try `eval`, which the content security policy refuses and
// Firefox reports as an error.
Object.assign(globalThis, { __zod_globalConfig: { jitless: true } });
