import { ShieldCheck, X } from "lucide-react";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { personAt } from "@/app/_support/reads";
import { type PageProps, signedIn } from "@/app/_support/session";
import { ExportMenu } from "@/components/list/export-menu";
import { Badge } from "@/components/ui/badge";
import { SearchBox, Segments } from "@/components/ui/filters";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { Name } from "@/components/ui/named";
import { Empty, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { buttonStyle } from "@/components/ui/styles";
import { type EventPerson, listEvents, SecurityQuery } from "@/lib/auth/security-log";
import { showMoment } from "@/lib/base/dates";
import { showNumber } from "@/lib/base/words";
import { nameOf } from "@/lib/model/person";
import { EVENT_DAYS, EVENT_LABELS, EVENT_TOPICS } from "@/lib/model/security";

const named = ({ id, name, login, deleted }: EventPerson): ReactNode => (
  <Name of={{ type: "person", id: deleted ? null : id, name, hint: login ?? name }} />
);

export default async function SecurityLogPage({ searchParams }: PageProps): Promise<ReactNode> {
  const access = await signedIn();
  if (!access.sysadmin) notFound();
  const query = SecurityQuery.parse(await searchParams);
  const { rows, page, total } = await listEvents(access, query);
  return (
    <>
      <Toolbar>
        <SearchBox label="Search the log" />
        <Segments
          name="show"
          label="Show"
          current={query.show ?? ""}
          choices={[["", "All"], ...Object.entries(EVENT_TOPICS)]}
        />
        {query.person && (
          <Link href="/settings/security" className={buttonStyle()}>
            Only {nameOf(await personAt(query.person))} <X aria-label="Show everyone" />
          </Link>
        )}
        <div className="ml-auto">
          <ExportMenu list="security" query={query} />
        </div>
      </Toolbar>
      {total === 0 && <Empty icon={ShieldCheck} title="Nothing to show" />}
      <ItemList>
        {rows.map(({ id, at, kind, detail, times, person, actor, browser, address }) => (
          <Item
            key={id}
            title={
              <>
                <Badge tone={kind.startsWith("refusal.") ? "bad" : "plain"}>{EVENT_LABELS[kind]}</Badge>
                {person && named(person)}
                {detail && <span className="font-normal text-muted">{detail}</span>}
                {actor && actor.id !== person?.id && <span className="font-normal text-muted">by {named(actor)}</span>}
              </>
            }
            facts={[
              showMoment(at, access.settings.timeZone),
              times > 1 && `${showNumber(times)} times`,
              browser,
              address,
            ]}
          />
        ))}
      </ItemList>
      <Pager {...{ page, total }} />
      <p className="mt-3 text-[13px] text-muted">
        Refusals are kept for {EVENT_DAYS.refusal} days, and the rest for {EVENT_DAYS.other}.
      </p>
    </>
  );
}
