/**
 * Compares a database with the Prisma schema. It uses the WebAssembly build of Prisma's schema engine, since the
 * native one behind `prisma migrate` is not on npm: an install script downloads it, where that is allowed.
 */
import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import {
  bindMigrationAwareSqlAdapterFactory,
  ColumnTypeEnum,
  type ColumnType,
  type SqlMigrationAwareDriverAdapterFactory,
} from "@prisma/driver-adapter-utils";
import type { SchemaContainer } from "@prisma/schema-engine-wasm";
import * as engine from "@prisma/schema-engine-wasm/schema_engine_bg";
import type { ClientBase } from "pg";
import { migrationsTable } from "@/server/platform/db/migrations";
import { packageRoot } from "@/server/platform/system/folders";

export async function readSchema(): Promise<SchemaContainer[]> {
  const folder = path.join(packageRoot, "prisma", "schema");
  const names = (await readdir(folder)).filter((name) => name.endsWith(".prisma")).sort();
  return Promise.all(
    names.map(async (name) => ({ path: name, content: await readFile(path.join(folder, name), "utf8") })),
  );
}

let started: Promise<void> | undefined;

/** The package's own entry does this by importing the WebAssembly file, which Node 20 cannot. */
async function startEngine() {
  const file = path.join(packageRoot, "node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm");
  const { instance } = await WebAssembly.instantiate(await readFile(file), { "./schema_engine_bg.js": { ...engine } });
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });
  Reflect.get(engine, "__wbg_set_wasm")(instance.exports);
  const { __wbindgen_start: start } = instance.exports;
  if (typeof start === "function") start();
}

/** The types in PostgreSQL's catalogue that are not text, by their ids. */
const columnTypes: Record<number, ColumnType> = {
  16: ColumnTypeEnum.Boolean,
  18: ColumnTypeEnum.Character,
  20: ColumnTypeEnum.Int64,
  21: ColumnTypeEnum.Int32,
  23: ColumnTypeEnum.Int32,
  26: ColumnTypeEnum.Int64,
  1009: ColumnTypeEnum.TextArray,
};

/** Lets the engine read the catalogue. Prisma's adapter for `pg` refuses the type `"char"`, which the catalogue uses. */
function catalogueReader(client: ClientBase): SqlMigrationAwareDriverAdapterFactory {
  const names = { provider: "postgres", adapterName: "catalogue-reader" } as const;
  const refuse = () => Promise.reject(new Error("A comparison only reads."));
  return {
    ...names,
    connectToShadowDb: refuse,
    connect: async () => ({
      ...names,
      async queryRaw({ sql, args }) {
        const { fields, rows } = await client.query({ text: sql, values: args, rowMode: "array" });
        return {
          columnNames: fields.map(({ name }) => name),
          columnTypes: fields.map(({ dataTypeID }) => columnTypes[dataTypeID] ?? ColumnTypeEnum.Text),
          rows,
        };
      },
      executeRaw: refuse,
      executeScript: refuse,
      startTransaction: refuse,
      dispose: async () => undefined,
    }),
  };
}

/**
 * The SQL that would bring the database to the schema, or "" if it is there. It leaves alone what the schema cannot
 * express (triggers, functions, checks and partial indexes) and everything outside `public`, such as the job queue.
 */
export async function sqlToReach(schema: SchemaContainer[], client: ClientBase): Promise<string> {
  await (started ??= startEngine());
  const comparer = await engine.SchemaEngine.new(
    { datamodels: schema.map((file) => [file.path, file.content]) },
    () => undefined,
    bindMigrationAwareSqlAdapterFactory(catalogueReader(client)),
  );
  const { exitCode, stdout } = await comparer.diff({
    from: { tag: "schemaDatasource", files: schema, configDir: packageRoot },
    to: { tag: "schemaDatamodel", files: schema },
    script: true,
    exitCode: true,
    filters: { externalTables: [`public.${migrationsTable}`], externalEnums: [] },
  });
  if (exitCode === 0) return "";
  // Prisma gives a change to an enum a transaction of its own, which would end the one that all migrations run in.
  return `${stdout?.replace(/^(BEGIN|COMMIT);\n/gm, "").trim()}\n`;
}
