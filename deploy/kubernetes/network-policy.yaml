# For a namespace that denies traffic by default. Workers dial the head's port 7400; the head and the other workers dial a worker's
# free port, to gossip about who is in the cluster. If egress is denied too, also allow these pods each other, DNS and any PostgreSQL.

apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lvcluster
spec:
  podSelector:
    matchExpressions: [{ key: app, operator: In, values: [lvcluster-head, lvcluster-worker] }]
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions: [{ key: app, operator: In, values: [lvcluster-head, lvcluster-worker] }]
