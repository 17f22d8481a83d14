import type { ReactNode } from "react";
import { z } from "zod";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { adoptGroupsAction, removeStrangersAction } from "@/app/(console)/targets/actions";
import { StateBadge } from "@/components/targets/mirrors";
import { scopeWords } from "@/components/targets/target-list";
import { Facts } from "@/components/ui/facts";
import { FinalButton } from "@/components/ui/final-button";
import { Item, ItemList } from "@/components/ui/item-list";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { showMoment } from "@/lib/base/dates";
import { ListQuery } from "@/lib/base/page";
import { counted, quoted } from "@/lib/base/words";
import { listMirrored, listTroubledPeople, type MirroredGroup, showTarget } from "@/lib/sync/targets/read";
import { TargetHeader } from "./header";

export const metadata = { title: "Target" };

const Query = z.object({ page: ListQuery.shape.page, people: ListQuery.shape.page });

const PAUSES = {
  hand: "It is paused, so nothing is sent, and those who leave keep their access there.",
  gone: "The receiver answered 410, which asks for no more, so the target is paused.",
  restore: "The site was restored from a backup, so the target is paused. Resume it if this site is the one in use.",
};

export default async function TargetPage({ params, searchParams }: PageProps): Promise<ReactNode> {
  const [access, id, query] = await Promise.all([signedIn(), idFrom(params), searchParams.then(Query.parse)]);
  const target = await orNotFound(showTarget(access, id));
  const [groups, people] = await Promise.all([
    listMirrored(access, id, query.page),
    listTroubledPeople(access, id, query.people),
  ]);
  const { pausedBy, isNew, error, kind, kindLabel, settings, succeededAt, comparedAt } = target;
  const when = (instant: string | null): string => (instant ? showMoment(instant, access.settings.timeZone) : "Never");
  return (
    <div className="max-w-3xl">
      <TargetHeader target={target} />
      <div className="grid grid-cols-1 gap-6">
        {pausedBy && !isNew && <Notice tone="warn">{PAUSES[pausedBy]}</Notice>}
        {error && (
          <Notice tone="bad">
            <p className="font-medium">{error}</p>
            {!pausedBy && <p>Muster keeps trying, and nothing that is waiting is lost.</p>}
          </Notice>
        )}
        <Facts
          of={{
            "Writes to": `${kindLabel}: ${settings.url}`,
            Mirrors: scopeWords(target),
            "Last run": when(succeededAt),
            ...(kind !== "webhook" && { "Compared in full": when(comparedAt) }),
          }}
        />
        {people.total > 0 && (
          <Section title="People who are not in step" about="They hold up nobody else, and are tried again.">
            <ItemList>
              {people.rows.map(({ personId, login, error: why }) => (
                <Item
                  key={personId}
                  title={
                    <Link href={`/people/${personId}`} className="name-link leading-6">
                      {login}
                    </Link>
                  }
                  facts={[why]}
                />
              ))}
            </ItemList>
            <Pager name="people" page={people.page} total={people.total} />
          </Section>
        )}
        {groups.total > 0 && (
          <Section title="Groups">
            <ItemList>
              {groups.rows.map((group) => (
                <Mirrored key={group.groupId} {...{ id, group }} />
              ))}
            </ItemList>
            <Pager page={groups.page} total={groups.total} />
          </Section>
        )}
      </div>
    </div>
  );
}

function Mirrored({ id, group }: { id: number; group: MirroredGroup }): ReactNode {
  const { groupId, displayName, name, state, error, waiting, absent, strangers, isNamesake, isAdopted, isWanted } =
    group;
  const others = `${counted(strangers, "member")} whom Muster never put there`;
  return (
    <Item
      title={
        <>
          <Link href={`/groups/${groupId}`} className="name-link leading-6">
            {displayName}
          </Link>
          <StateBadge state={state} />
        </>
      }
      facts={[
        error ?? `${isAdopted ? "Adopted" : "Called"} ${quoted(name)} there`,
        !isWanted && "no longer mirrored, and being emptied",
        waiting > 0 && `${counted(waiting, "member")} waiting`,
        absent > 0 && `${counted(absent, "member has", "members have")} no account there`,
        strangers > 0 && `it has ${others}`,
      ]}
    >
      {isNamesake && (
        <FinalButton
          small
          action={adoptGroupsAction.bind(null, id, [groupId])}
          title={`Adopt ${name}`}
          about={`The group there will be given the members of ${displayName}. Its other members will be removed, after your yes if they are many.`}
          confirm="Adopt"
          done={`${name} is adopted`}
        >
          Adopt…
        </FinalButton>
      )}
      {strangers > 0 && (
        <FinalButton
          small
          action={removeStrangersAction.bind(null, id, groupId)}
          title={`Remove ${counted(strangers, "member")} from ${name}`}
          about={`It has ${others}. Muster cannot put them back. To keep someone, add them to ${displayName} first.`}
          confirm="Remove them"
          done="They are removed"
        >
          Remove them…
        </FinalButton>
      )}
    </Item>
  );
}
