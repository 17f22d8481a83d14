import { headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { connection } from "next/server";
import { cache, type ReactNode } from "react";
import type { Access } from "@/lib/access/access";
import type { Session } from "@/lib/auth/sessions";
import { readSession } from "@/lib/auth/sessions";
import { isForbidden, isNotFound } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { resultOf } from "@/lib/model/result";
import { auth } from "./auth";

/** It may still owe a second factor, and so is only for the pages that ask for one. */
export const anySession = cache(async (): Promise<Session | undefined> => {
  // Says that this is per request before the database is touched, which the build has none of.
  await connection();
  return readSession((await auth())?.secret ?? "");
});

export async function currentAccess(): Promise<Access | undefined> {
  const session = await anySession();
  return session?.owes ? undefined : session?.access;
}

/** Every page and action of the console begins here. A layout is no guard, since it does not run for each of them. */
export const signedIn = async (): Promise<Access> => (await fullSession()).access;

export async function fullSession(): Promise<Session> {
  const session = await anySession();
  if (session && !session.owes) return session;
  const sent = await headers();
  const address = sent.get("x-muster-address")?.replace(/[?&]_rsc=[^&]*/, "") ?? "/";
  const query = new URLSearchParams({
    ...(address !== "/" && { next: address }),
    ...(sent.has("next-action") && { error: "SignedOut" }),
  });
  return redirect(`${session ? "/second-step" : "/sign-in"}${query.size > 0 ? `?${query}` : ""}`);
}

/** Only a path on this site: browsers read "//" and "/\" as the start of another. */
export const pathOnSite = (next: unknown): string =>
  typeof next === "string" && /^\/(?![/\\])[!-~]*$/.test(next) ? next : "/";

/** For a page: what is missing and what is not the reader's look the same. Any other refusal is the page's to show. */
export async function orRefusal<T>(read: Promise<T>): Promise<Result<T>> {
  const result = await resultOf(() => read);
  return !result.ok && (isNotFound(result.reason.code) || isForbidden(result.reason.code)) ? notFound() : result;
}

/** For a read that can be refused in no other way. */
export async function orNotFound<T>(read: Promise<T>): Promise<T> {
  const result = await orRefusal(read);
  if (result.ok) return result.value;
  throw new Error(result.reason.message);
}

export type PageProps = {
  params: Promise<{ id: string }>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
};

export async function idFrom(params: PageProps["params"]): Promise<number> {
  return Id.safeParse(Number((await params).id)).data ?? notFound();
}

export type LayoutProps = { params: PageProps["params"]; children: ReactNode };
