import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { FolderStore } from "../../farm/store/folder.ts";
import { writeWhole } from "../../farm/store/write-whole.ts";
import { MemoryStore } from "./memory-store.ts";
import { scratchFolder } from "./support.ts";

const stores = {
  folder: () => new FolderStore(join(scratchFolder(), "new")),
  memory: () => new MemoryStore(),
};

describe.each(Object.entries(stores))("the %s store", (_, create) => {
  test("puts, replaces and deletes", async () => {
    const store = create();
    expect(await store.get("a/b")).toBeUndefined();
    await store.put("a/b", Uint8Array.of(1));
    await store.put("a/b", Uint8Array.of(2));
    expect([...(await store.get("a/b"))]).toEqual([2]);
    await store.delete("a/b");
    await store.delete("a/b");
    expect(await store.get("a/b")).toBeUndefined();
  });

  test("lists by any prefix, sorted", async () => {
    const store = create();
    expect(await store.list("")).toEqual([]);
    for (const key of ["b", "ab/c/d", "a/2", "a/1"]) await store.put(key, Uint8Array.of(0));
    expect(await store.list("")).toEqual(["a/1", "a/2", "ab/c/d", "b"]);
    expect(await store.list("a")).toEqual(["a/1", "a/2", "ab/c/d"]);
    expect(await store.list("a/")).toEqual(["a/1", "a/2"]);
    expect(await store.list("c/")).toEqual([]);
  });

  test("lets exactly one of many conditional writes win", async () => {
    const store = create();
    const won = await Promise.all([0, 1, 2, 3, 4].map((i) => store.putIfAbsent("x/y", Uint8Array.of(i))));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect([...(await store.get("x/y"))]).toEqual([won.indexOf(true)]);
  });
});

test.each(["../x", "a/../../x", "/x", "a\\..\\x"])("the key %s cannot leave the folder", async (key) => {
  await expect(stores.folder().put(key, Uint8Array.of(0))).rejects.toThrow(/inside the store/);
});

test("a killed writer's draft is never listed, and is swept once it is old", async () => {
  const root = scratchFolder();
  const [old, fresh] = [`.${randomUUID()}.draft`, `.${randomUUID()}.draft`];
  for (const name of [old, fresh, "kept"]) writeFileSync(join(root, name), "");
  for (const name of [old, "kept"]) utimesSync(join(root, name), 0, 0);
  const store = new FolderStore(root);
  expect(await store.list("")).toEqual(["kept"]);
  await store.sweep();
  expect(readdirSync(root).sort()).toEqual([fresh, "kept"]);
});

test("a write that fails half-way leaves the old file and nothing else", async () => {
  const root = scratchFolder();
  writeFileSync(join(root, "table.csv"), "old");
  function* broken() {
    yield "new";
    throw new Error("no more rows");
  }
  await expect(writeWhole(join(root, "table.csv"), broken())).rejects.toThrow("no more rows");
  expect(readdirSync(root)).toEqual(["table.csv"]);
  expect(readFileSync(join(root, "table.csv"), "utf8")).toBe("old");
});

test("keys sort as whole strings, and none lies under another", async () => {
  const store = stores.folder();
  for (const key of ["a/b", "a.b"]) await store.put(key, Uint8Array.of(0));
  expect(await store.list("")).toEqual(["a.b", "a/b"]);
  expect(await store.get("a/b/c")).toBeUndefined();
});

test("a conditional write works on a drive that has no links", async () => {
  const store = stores.folder();
  const link = vi.spyOn(fs, "link").mockRejectedValue(new Error("EPERM"));
  syncBuiltinESMExports();
  onTestFinished(() => {
    link.mockRestore();
    syncBuiltinESMExports();
  });
  for (const byte of [1, 2]) expect(await store.putIfAbsent("x", Uint8Array.of(byte))).toBe(byte === 1);
  expect(link).toHaveBeenCalledTimes(2);
  expect([...(await store.get("x"))]).toEqual([1]);
});
