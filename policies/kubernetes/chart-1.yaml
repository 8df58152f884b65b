# A backup tool's chart, as `helm template` prints it.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: backup, namespace: prod }
rules:
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [backup-key]
    verbs: [get]
  - apiGroups: [""]
    resources: [pods]
    verbs: [create, list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: backup, namespace: prod }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: backup }
subjects:
  - { kind: ServiceAccount, name: backup }
