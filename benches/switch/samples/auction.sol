pragma solidity ^0.8.20;

import {Ledger, Entry as LedgerEntry} from "./Ledger.sol";

interface Payee {
    function received(address from, uint256 amount, bytes calldata note) external returns (bool);
}

library Percent {
    function share(uint256 whole, uint16 points) internal pure returns (uint256) {
        require(points <= 10_000, "too many points");
        return whole * points / 10_000;
    }
}

/// Sells lots to the highest bidder, and keeps a fee.
contract Auction is Ledger {
    using Percent for uint256;

    enum Stage { Open, Closed, Paid }

    struct Lot {
        address payable seller;
        address leader;
        uint256 price;
        uint64 deadline;
        Stage stage;
    }

    uint16 public constant FEE = 250;
    address private immutable owner;
    Lot[] public lots;
    mapping(address => mapping(uint256 => uint256)) internal refunds;

    event Raised(uint256 indexed lot, address indexed bidder, uint256 price);
    error TooLow(uint256 offered, uint256 needed);

    modifier during(uint256 id, Stage stage) {
        require(id < lots.length && lots[id].stage == stage, "wrong stage");
        _;
    }

    constructor(string memory title) Ledger(title) {
        owner = msg.sender;
    }

    function offer(uint256 reserve, uint64 span) external returns (uint256 id) {
        id = lots.length;
        lots.push(Lot({seller: payable(msg.sender), leader: address(0), price: reserve,
            deadline: uint64(block.timestamp) + span, stage: Stage.Open}));
    }

    function bid(uint256 id) external payable during(id, Stage.Open) {
        Lot storage lot = lots[id];
        uint256 needed = lot.leader == address(0) ? lot.price : lot.price + lot.price.share(500);
        if (msg.value < needed) {
            revert TooLow(msg.value, needed);
        } else if (lot.deadline - block.timestamp < 10 minutes) {
            lot.deadline += 10 minutes;
        }
        refunds[lot.leader][id] += lot.price;
        (lot.leader, lot.price) = (msg.sender, msg.value);
        emit Raised(id, msg.sender, msg.value);
    }

    // Pays every lot that has closed, and skips a seller who refuses.
    function settle(uint256[] calldata ids) public returns (uint256 fees) {
        for (uint256 i = 0; i < ids.length; i++) {
            Lot memory lot = lots[ids[i]];
            if (lot.stage != Stage.Closed || lot.leader == address(0)) continue;
            uint256 fee = lot.price.share(FEE);
            try Payee(lot.seller).received(lot.leader, lot.price - fee, hex"00ff") returns (bool ok) {
                unchecked { fees += ok ? fee : 0; }
                lots[ids[i]].stage = Stage.Paid;
            } catch (bytes memory reason) {
                record(keccak256(abi.encodePacked(reason, i << 8 | 0x1f)));
            }
        }
    }

    function isContract(address account) private view returns (bool found) {
        assembly {
            let size := extcodesize(account)
            if gt(size, 0) { found := 1 }
        }
    }
}
