// Who may do what in a lending library.
@id("members-borrow")
permit (
    principal in Group::"members",
    action in [Action::"borrow", Action::"reserve"],
    resource is Library::Book
)
when { resource.copies - resource.lent > 0 && principal.loans < 5 }
unless { principal has fines && principal.fines >= 20 };

@id("staff-edit")
@advice("ask the head of the branch")
permit (principal is Staff in Branch::"north", action == Action::"edit", resource)
when {
    resource.branch == principal.branch ||
    principal.roles.containsAny(["cataloguer", "head"])
};

forbid (principal, action, resource in Shelf::"rare")
unless {
    context.network.isInRange(ip("192.0.2.0/24")) &&
    (if principal has card then principal.card.level * 2 + 1 > 6 else false)
};

// Children see only what is marked for them.
forbid (principal is Reader, action == Action::"view", resource)
when { principal.age < 13 && !(resource.tags.contains("children")) };

permit (principal == ?principal, action == Action::"renew", resource in ?resource)
when { context["times"] <= 2 && resource.title like "*guide*" };

permit (principal, action == Action::"order", resource)
when {
    context.order == { supplier: Supplier::"central", urgent: true, items: [1, 2, 3] } &&
    decimal("12.50").lessThan(context.budget) &&
    -resource.debt != 0
};
