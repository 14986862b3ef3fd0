process.env.NEXT_TELEMETRY_DISABLED = "1";

/** @type {import("next").NextConfig} */
const config = {
  // `npm test` checks types. A first start should not wait for that.
  typescript: { ignoreBuildErrors: true },
  poweredByHeader: false,
  images: { unoptimized: true },
  redirects: async () => [{ source: "/", destination: "/chat", permanent: false }],
  // Pages get their messages compiled, by messages/compiled.ts, so they need no parser.
  turbopack: { resolveAlias: { "use-intl/format-message": "use-intl/format-message/format-only" } },
  experimental: {
    cpus: 1,
    // Otherwise a link that is pressed while offline loads a whole page, and ends on the browser's error screen.
    useOffline: true,
    // Pages hold no data, so one that has been seen opens again with no round trip.
    staleTimes: { dynamic: 3600 },
    serverMinification: false,
    // Otherwise serving a static route writes a copy of it inside the installed package.
    isrFlushToDisk: false,
    // Nothing reads them in production, and they would be half of the built pages' size.
    turbopackSourceMaps: process.env.NODE_ENV !== "production",
  },
};

export default config;
