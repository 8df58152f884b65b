# The next version of the chart, which adds one word.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: backup, namespace: prod }
rules:
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [backup-key]
    verbs: [get]
  - apiGroups: [""]
    resources: [pods, pods/exec]
    verbs: [create, list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: backup, namespace: prod }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: backup }
subjects:
  - { kind: ServiceAccount, name: backup }
