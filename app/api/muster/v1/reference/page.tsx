import type { ReactNode } from "react";
import { Logo } from "@/components/shell/logo";
import { Facts } from "@/components/ui/facts";
import { PageHeader, Section } from "@/components/ui/page";
import { publicUrl } from "@/lib/base/environment";
import { FAILURES, openApiDocument } from "@/lib/doors/api/openapi";
import { BASE } from "@/lib/doors/api/route";
import { SECTIONS } from "@/lib/doors/api/routes";
import { problemTable } from "@/lib/model/problem-table";
import { entriesOf, Fields } from "./fields";
import { OperationEntry } from "./operation";

export const dynamic = "force-dynamic";
export const metadata = { title: "API reference" };

const anchor = (title: string): string => title.toLowerCase().replace(" ", "-");

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div id={anchor(title)}>
      <Section title={title}>{children}</Section>
    </div>
  );
}

export default function ReferencePage(): ReactNode {
  const { paths, components } = openApiDocument(SECTIONS);
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
  );
  return (
    <main className="mx-auto grid max-w-4xl grid-cols-1 gap-8 px-4 py-8">
      <div className="grid grid-cols-1 gap-3">
        <Logo />
        <PageHeader title="API reference">
          Routes are under <code>{publicUrl() + BASE}</code>, and take <code>Authorization: Bearer TOKEN</code>.
          Percent-encode each name in a path. This page is made from the{" "}
          <a href={`${BASE}/openapi.json`} className="link">
            OpenAPI document
          </a>
          .
        </PageHeader>
        <nav aria-label="Contents" className="-mt-3 flex flex-wrap gap-x-4 gap-y-1">
          {[...Object.keys(SECTIONS), "Shapes", "Statuses", "Problem codes"].map((title) => (
            <a key={title} href={`#${anchor(title)}`} className="link leading-6">
              {title}
            </a>
          ))}
        </nav>
      </div>
      {Object.keys(SECTIONS).map((title) => (
        <Part key={title} title={title}>
          <div className="divide-y border-y">
            {operations.map(
              (each) =>
                each.operation.tags.includes(title) && <OperationEntry key={each.operation.operationId} {...each} />,
            )}
          </div>
        </Part>
      ))}
      <Part title="Shapes">
        <div className="grid grid-cols-1 gap-6">
          {Object.entries(components.schemas)
            .sort(([a], [b]) => (a < b ? -1 : 1))
            .map(([name, schema]) => (
              <div key={name} id={name}>
                <h3 className="pb-1 font-medium">
                  {name} <span className="font-normal text-muted">{schema.description}</span>
                </h3>
                <Fields entries={entriesOf(schema)} />
              </div>
            ))}
        </div>
      </Part>
      <Part title="Statuses">
        <p className="pb-2 text-muted">Every failure is an Answer, with its problems.</p>
        <Facts of={FAILURES} />
      </Part>
      <Part title="Problem codes">
        <p className="pb-2 text-muted">
          A code and the names of its facts, here in braces, are stable. The message is not.
        </p>
        <dl className="divide-y border-y">
          {problemTable().map(({ code, meaning }) => (
            <div key={code} className="grid gap-x-4 py-1.5 wrap-anywhere sm:grid-cols-[14rem_1fr]">
              <dt>
                <code className="text-[13px] font-medium">{code}</code>
              </dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
      </Part>
    </main>
  );
}
