import { toast } from "sonner";
import { type ConsoleActions, useConsole } from "@/components/shell/console-context";
import { unanswered } from "@/components/ui/unanswered";
import { counted, listed, showNumber } from "@/lib/base/words";

export function useInvite(): (who: Parameters<ConsoleActions["invite"]>[0]) => Promise<void> {
  const { actions } = useConsole();
  return async (who) => {
    const result = await actions.invite(who).catch(unanswered);
    if (!result.ok) return void toast.error(result.reason.message);
    const { sent, skipped, queued, unreached } = result.value;
    const done = [
      sent > 0 && `${counted(sent, "invitation")} sent`,
      queued > 0 && `${showNumber(queued)} waiting to be sent`,
      skipped > 0 && `${showNumber(skipped)} passed over, who had just been invited`,
    ]
      .filter(Boolean)
      .join(", ");
    const [first] = unreached;
    if (!first) return void toast(done || "No invitation was sent: they can sign in already, or have no address.");
    const named = unreached.slice(0, 3).map(({ email }) => email);
    if (unreached.length > named.length) named.push(`${showNumber(unreached.length - named.length)} more`);
    toast.error(`${done && `${done}. `}Not reached: ${listed(named)}`, {
      description: `${first.error}. ${first.willRetry ? "Muster will try again. " : ""}Home lists them.`,
      duration: 20_000,
    });
  };
}
