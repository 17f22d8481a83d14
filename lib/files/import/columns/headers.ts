// What a header that is none of Muster's own may still tell. Each pattern is tried on `Judged.words`.

const anyWord = (...lines: string[]): RegExp =>
  new RegExp(`\\b(${lines.join(" ").replaceAll(" ", "|").replaceAll("_", " ?")})s?\\b`);

/** A fact about a person or a record that has no bearing on who is a member, whatever it holds. */
export const HARMLESS = anyWord(
  "phone telephone mobile tel fax extension telefon street postcode zip city country county province room office building floor desk",
  "birth birthday dob born age gender sex pronoun salutation initial nickname middle suffix prefix language locale time_zone nationality marital",
  "photo picture avatar url website homepage link orcid twitter github linkedin biography shirt size diet dietary vegetarian vegan allergy allergies meal parking",
  "created creation modified updated changed timestamp last_login last_logon last_sign_in last_seen last_active last_activity last_access login_count",
  "password mfa 2_fa 2_sv two_factor otp totp sso verified verification newsletter notification digest marketing delivery bounce bouncing",
  "billing tax visa passport salary grade score gpa credit quiz exam storage quota licen[sc]e licen[sc]ed sync synced badge email_status international laptop guest external site_admin graduation remote full_time part_time fte",
);

/** Someone who is not the row's person, or something that is not a person. */
export const OTHERS = anyWord(
  "advis[eo]r supervisor manager mgr boss reports_to mentor tutor teacher instructor lecturer professor sponsor host approver reviewer referee examiner coach",
  "assistant secretary parent guardian mother father spouse partner kin emergency buddy head director coordinator delegate hr",
  "by creator requester requestor inviter betreuer vorgesetzter responsable encadrant directeur group list team lab department office",
);

/** A second address of the row's own person. */
export const SPARE = anyWord(
  "second secondary alternate alternative alt other personal private home recovery backup alias aliase proxy old former previous forward forwarding cc",
);

export const MAIL = anyWord("email mail emailaddress address addresse upn login courriel correo mailadresse");

/** All that a header may say beside "email" and still be sure to mean the row's own person. */
export const OWN =
  /^((your|the|main|primary|preferred|work|business|official|university|uni|institutional|institution|campus|school|college|company|corporate|student|staff|employee|member|user|person|participant|attendee|learner|researcher|profile|account|contact|e|email|mail|address|addr|id|login|upn|1) ?)+$/;

export const STATUS = new RegExp(
  `${anyWord("status state standing enroll?ment approval decision operation statut estado stato zustand situation").source}|статус|состояние|状態|状态|狀態|상태`,
);

/** It speaks of leaving, whatever else it says. */
export const LEAVING = anyWord(
  "left leavers? leaving terminat[a-z]* suspend[a-z]* disabled deactivat[a-z]* delet[a-z]* remov[a-z]* withdr[a-z]* resign[a-z]* unsub[a-z]* block(ed)? last_(working_)?day",
);

/** It may name groups, though it is none of the usual headers for them. */
export const MORE_GROUPS =
  /^(?!(age|blood|pay|peer|ethnic|tax)\b).*\b(group|team|lab|committee|club)s?( names?)?( \d+)?$/;

/** All that a header may say and still be sure to mean the end of the membership. */
export const OWN_END =
  /^((contract|employment|appointment|assignment|membership|member|access|account|enroll?ment|vertrag|date|day|datum|of|on|at|de|valid|last|working|end|ends|ending|expir[a-z]*|until|till|thru|through|to|leaving|left|terminat[a-z]*|exit|departure|withdraw[a-z]*|bis|gultig|ende|enddatum|austritt[a-z]*|vertragsende|fin) ?)+$/;

export const OWN_ROLE =
  /^((team|group|lab|committee|project|member|membership) )?(roles?|rol|ruolo|funktion)( in (the )?(team|group|lab))?$/;

const flag = (words: string): RegExp =>
  new RegExp(
    `^((is|has|was|still|currently|account|user|member|membership|to be|to) )*(${words.replaceAll(" ", "|").replaceAll("_", " ")})( (flag|member|employee|user|account|y n|yes no))?$`,
  );

export const STAYS_IF_YES = flag(
  "active enabled current enrolled employed member include included keep here actief aktiv actif activo",
);
export const GONE_IF_YES = flag(
  "left leaver gone departed former alumni alumnus inactive disabled deactivated suspended blocked banned archived revoked removed remove deleted delete exclude excluded terminated resigned retired deceased expired dropped withdrawn graduated cancell?ed unsubscribed opted_out block_credential block_sign_in sign_in_blocked",
);
export const PI_IF_YES = flag("pi principal_investigator");
export const MANAGER_IF_YES = flag("((lab|group|team)_)?(manager|owner|lead|leader|maintainer|chair)s?");

export const ENDS = anyWord(
  "end ending expir[a-z]* until till thru through leav(e|ing) left terminat[a-z]* exit departure finish last_(working_)?day valid_to to_date date_to bis ende ablauf[a-z]* austritt[a-z]* enddatum fin",
);

/** What may end, or have a status, without the membership doing so. */
export const NOT_THE_MEMBERSHIP = anyWord(
  "training certificate cert card key token insurance payment fee residency probation visa passport password mfa licen[sc]e tax marital sync verification badge",
);

export const ROLE = anyWord("role permission access level right privilege type rank function");

export const NOTE = anyWord("note comment remark memo bemerkung[a-z]* commentaire");

/** What groups may be divided among. In the first kind, it is usual for each to have teams of the same names. */
export const CLASSES = anyWord("section tutorial course class module session workshop seminar group_set kurs");
export const DIVISIONS = anyWord(
  "department dept division faculty school unit site campus location project program programme year term semester category organi[sz]ation org cohort",
);

/** It reads as a question about a person, and not as the name of a group. */
export const PROPERTY =
  /^(is|has|have|was|can|may|needs?|wants?|will|does|did|do|are|requires?|allow) |[a-z]{3}ed\b|\b(paid|sent|done|consent|attending|present|complete|agree|opt|required|available|eligible|rsvp)\b/;

/** What a file of people says about each, and is not the groups that they are to join. */
export const DESCRIBES = anyWord(
  "department dept division faculty school unit site campus location organi[sz]ation org company employer institution institute affiliation",
  "title position job occupation grade level rank type category degree major discipline field skill interest cost_cent(re|er) year source",
  "id number no nr code name address supervisor advis[eo]r manager mentor sponsor abteilung",
);
