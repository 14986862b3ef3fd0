import type { NextConfig } from "next";

process.env.NEXT_TELEMETRY_DISABLED = "1";

const config: NextConfig = {
  // `npm test` checks types. A first start should not wait for that.
  typescript: { ignoreBuildErrors: true },
  poweredByHeader: false,
  images: { unoptimized: true },
  redirects: async () => [{ source: "/", destination: "/chat", permanent: false }],
  experimental: { cpus: 1, serverMinification: false },
};

export default config;
