// A bucket of CloudTrail files from four regions. As in a real one, neither a file's records nor the files are in order.
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { cached, cachePath } from "./cache.js";

const REGIONS = ["eu-north-1", "eu-west-3", "sa-east-1", "us-west-1"];
const ACCOUNT = "480017733901";
const START = Date.UTC(2026, 0, 1);
const POLICY = [
  'action "*"',
  'resource "*"',
  "category builder",
  `principal "arn:aws:sts::${ACCOUNT}:assumed-role/builder/*" in builder`,
  'permit builder to ["s3:*", "kms:*", "ec2:*"] "*"',
  'event stored($object) = _ "s3:PutObject" $object',
  'obligation fetch: any builder must "s3:GetObject" $object after stored($object) within 1h',
];

/** Each four calls are one story: an object is stored, a key is used, the object is fetched, and hosts are listed. */
function call(/** @type {number} */ number, /** @type {number} */ seconds, /** @type {string} */ region) {
  const id = (Math.imul(number, 0x9e3779b1) >>> 0).toString(16).padStart(8, "0");
  const session = `job-${(number >> 2) % 500}`;
  const key = `builds/${number >> 2}.tar`;
  const object = {
    eventSource: "s3.amazonaws.com",
    requestParameters: { bucketName: "artefacts", Host: `artefacts.s3.${region}.amazonaws.com`, key },
    additionalEventData: { SignatureVersion: "SigV4", bytesTransferredOut: number % 9973 },
    resources: [
      { type: "AWS::S3::Object", ARN: `arn:aws:s3:::artefacts/${key}` },
      { accountId: ACCOUNT, type: "AWS::S3::Bucket", ARN: "arn:aws:s3:::artefacts" },
    ],
  };
  const particulars = [
    { eventName: "PutObject", ...object },
    { eventName: "Decrypt", eventSource: "kms.amazonaws.com", requestParameters: { encryptionContext: { [id]: key } } },
    { eventName: "GetObject", ...object },
    {
      eventName: "DescribeInstances",
      eventSource: "ec2.amazonaws.com",
      requestParameters: { filterSet: { items: [{ name: id }] } },
    },
  ];
  return {
    eventVersion: "1.10",
    userIdentity: {
      type: "AssumedRole",
      principalId: `AROA7Q2BUILDER:${session}`,
      arn: `arn:aws:sts::${ACCOUNT}:assumed-role/builder/${session}`,
      accountId: ACCOUNT,
      sessionContext: {
        sessionIssuer: { type: "Role", arn: `arn:aws:iam::${ACCOUNT}:role/builder`, userName: "builder" },
        attributes: { creationDate: "2026-01-01T00:00:00Z", mfaAuthenticated: "false" },
      },
    },
    eventTime: `${new Date(START + seconds * 1000).toISOString().slice(0, 19)}Z`,
    awsRegion: region,
    sourceIPAddress: `10.4.${number % 251}.${number % 241}`,
    userAgent: "aws-sdk-go-v2/1.36 os/linux lang/go",
    ...particulars[number % 4],
    responseElements: null,
    requestID: `${id}-41c7-4b0e-9d52-${id}0a1f`,
    eventID: `${id}-7be2-4f66-8c03-77d1${id}`,
    readOnly: number % 4 !== 0,
    eventType: "AwsApiCall",
    recipientAccountId: ACCOUNT,
  };
}

/**
 * @param {number} files
 * @param {number} each Events in a file, a multiple of four.
 * @returns {{ folder: string, policy: string, totals: Record<string, number> }}
 */
export function trail(files, each) {
  const folder = cachePath(`trail-${files}-${each}`);
  const partial = `${folder}.${process.pid}`;
  if (!existsSync(folder)) {
    for (let file = 0; file < files; file++) {
      const region = String(REGIONS[file % 4]);
      const slot = file >> 2;
      const day = `${partial}/${region}/${String(Math.floor(slot / 288)).padStart(3, "0")}`;
      const places = Array.from({ length: each }, (_, at) => (at * 37) % each);
      const Records = places.map((at) => call(file * each + at, slot * 300 + at, region));
      mkdirSync(day, { recursive: true });
      writeFileSync(`${day}/${String(slot).padStart(6, "0")}.json.gz`, gzipSync(JSON.stringify({ Records })));
    }
    renameSync(partial, folder);
  }
  const events = files * each;
  return { folder, policy: cached("trail.cbaco", POLICY), totals: { events, fulfilled: events / 4, undetermined: 0 } };
}
