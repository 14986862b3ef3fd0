import { defineConfig } from "prisma/config";

export default defineConfig({
  schema: "prisma/schema",
  migrations: { path: "prisma/migrations" },
  // Generating the client and comparing two schemas never connect, but Prisma wants an address all the same.
  datasource: { url: process.env.DATABASE_URL ?? "postgresql://localhost/unused" },
});
