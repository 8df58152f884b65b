# Who runs the shop: the on-call group can open a shell in production, and developers can only look.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata: { name: look }
rules:
  - apiGroups: [""]
    resources: [pods, pods/log]
    verbs: [get, list]
  - apiGroups: [apps]
    resources: [deployments]
    verbs: [get, list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: lookers, namespace: prod }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: look }
subjects:
  - { kind: Group, name: developers }
  - { kind: Group, name: on-call }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: shell, namespace: prod }
rules:
  - apiGroups: [""]
    resources: [pods/exec]
    verbs: [create, get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: on-call, namespace: prod }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: shell }
subjects:
  - { kind: Group, name: on-call }
