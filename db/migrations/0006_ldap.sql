CREATE TABLE "posix_number" (
	"number" integer NOT NULL,
	"kind" text NOT NULL,
	"holder_id" integer NOT NULL,
	"brought_by" integer,
	"counted_from" integer,
	CONSTRAINT "posix_number_once" PRIMARY KEY("number","kind","holder_id"),
	CONSTRAINT "posix_number_kind" CHECK ("posix_number"."kind" in ('uid', 'gid', 'shared'))
);
--> statement-breakpoint
ALTER TABLE "edit" ADD COLUMN "filled" text[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
ALTER TABLE "token" ADD COLUMN "for_ldap" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "grp" ADD COLUMN "posix_name" text;--> statement-breakpoint
ALTER TABLE "grp" ADD COLUMN "gid_number" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "uid_number" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "gid_number" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "home_directory" text;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "login_shell" text;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "ssh_keys" text[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
CREATE UNIQUE INDEX "posix_number_one_holder" ON "posix_number" USING btree ("number","kind") WHERE "posix_number"."kind" <> 'shared';--> statement-breakpoint
CREATE INDEX "posix_number_counted" ON "posix_number" USING btree ("counted_from","number") WHERE "posix_number"."counted_from" is not null;--> statement-breakpoint
CREATE INDEX "posix_number_brought" ON "posix_number" USING btree ("brought_by") WHERE "posix_number"."brought_by" is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "group_posix_name" ON "grp" USING btree ("posix_name") WHERE "grp"."posix_name" is not null and not "grp"."deleted";--> statement-breakpoint
CREATE INDEX "person_by_home" ON "person" USING btree ("home_directory") WHERE "person"."home_directory" is not null;--> statement-breakpoint
-- For lib/read/replica/current.ts. Each statement has a snapshot of its own, so the change is read after the lock is had.
CREATE OR REPLACE FUNCTION muster_how_far(commit_lock bigint, token_id integer, token_hash text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	is_settled boolean := pg_try_advisory_xact_lock_shared(commit_lock);
	iso CONSTANT text := 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"';
BEGIN
	RETURN (SELECT concat(is_settled, ',', c.number, ',', to_char(c.at AT TIME ZONE 'UTC', iso), ',', to_char(now() AT TIME ZONE 'UTC', iso), ',',
			t.person_id, ',', t.folder_id, ',', t.used_at > now() - interval '1 minute')
		FROM (SELECT) one
		LEFT JOIN (SELECT number, at FROM change WHERE number IS NOT NULL ORDER BY number DESC LIMIT 1) c ON true
		LEFT JOIN token t ON (t.id = token_id OR t.hash = token_hash) AND (t.expires_at IS NULL OR t.expires_at > now()));
END $$;
